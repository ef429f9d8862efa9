import { problemOf, Refusal } from "../host.ts";
import { Notifier } from "./notifier.ts";

/** The work that the user is waiting for, and the last thing that went wrong. */
export class Activity {
  readonly changed = new Notifier();
  problem: string | undefined;
  /** The code of the last refusal. */
  problemCode: string | undefined;
  private readonly running = new Map<AbortController, string>();

  get label(): string | undefined {
    return [...this.running.values()].at(-1);
  }

  /** Says whether the work succeeded. `stop` lets the caller cancel it too. */
  async run(
    label: string,
    work: (signal: AbortSignal) => Promise<void>,
    stop = new AbortController(),
  ): Promise<boolean> {
    this.running.set(stop, label);
    this.changed.notify();
    try {
      await work(stop.signal);
      return true;
    } catch (error) {
      this.problem = problemOf(error) ?? this.problem;
      if (error instanceof Refusal) this.problemCode = error.code;
      return false;
    } finally {
      this.running.delete(stop);
      this.changed.notify();
    }
  }

  cancel(): void {
    for (const stop of this.running.keys()) stop.abort();
  }

  report(problem: string | undefined): void {
    this.problem = problem;
    this.changed.notify();
  }
}
