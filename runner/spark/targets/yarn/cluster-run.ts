import { writeFile } from "node:fs/promises";
import path from "node:path";
import { valueOf, type Outcome, type SendOptions } from "../../../contract/events.ts";
import { lastWords } from "../last-words.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import type { Asked } from "../../../contract/requests.ts";
import { Cancelled, Detached, Failure, toFailure } from "../../../base/errors.ts";
import type { Project } from "../../../project/file/project.ts";
import { withScratch } from "../../../base/system/scratch.ts";
import type { SetupOptions } from "../../toolchain/cache.ts";
import { runToEnd } from "../run-to-end.ts";
import { setupOptions, type Batch, type Job } from "../target.ts";
import { follow } from "./application.ts";
import type { Cluster } from "./cluster.ts";
import { bringBack } from "../carrying/outputs.ts";
import type { Submission, YarnJob } from "./submission.ts";
import { readTicket, removeTicket, saveTicket, type Ticket } from "./ticket.ts";
import type { Returns } from "../carrying/store.ts";

/** What a run needs of its target. */
interface Yarn {
  project: Project;
  cluster(options: SetupOptions): Promise<Cluster>;
  withFilesThere<R extends RequestFiles, T>(
    request: R,
    options: SendOptions,
    work: (moved: R, returns: Returns) => Promise<T>,
  ): Promise<T>;
  submission(job: YarnJob, scratch: string, options: SetupOptions): Promise<Submission>;
  kill(tag: string, warn: (message: string) => void, id?: string): Promise<void>;
}

/** One application in cluster mode. The caller's signal kills it; `leave` only stops following it. */
export class ClusterRun implements Batch {
  private readonly options: SendOptions;
  private id?: string;

  constructor(
    private readonly target: Yarn,
    private readonly caller: SendOptions,
    leave: AbortSignal,
  ) {
    this.options = {
      ...caller,
      signal: AbortSignal.any([leave, ...(caller.signal ? [caller.signal] : [])]),
      onStarted: (event) => {
        this.id = event.application;
        caller.onStarted?.(event);
      },
    };
  }

  request(request: Asked): Promise<unknown> {
    const run = "scope" in request ? request.scope.run || undefined : undefined;
    return this.target.withFilesThere(request, this.options, async (moved, returns) => {
      const ticket = await withScratch(async (scratch) => {
        const file = path.join(scratch, "request.json");
        await writeFile(file, JSON.stringify(moved));
        return this.submit({ kind: "request", file, run }, scratch, returns, run);
      });
      return this.follow(ticket, run);
    });
  }

  async script(job: Job & { kind: "script" }, run: string): Promise<void> {
    await this.follow(await withScratch((scratch) => this.submit(job, scratch, {}, run)), run);
  }

  async attach(run: string): Promise<unknown> {
    const ticket = await readTicket(this.target.project, run);
    if (!ticket)
      throw new Failure("damaged", `The run ${run} has lost the way to its application. Run it again.`);
    return this.follow(ticket, run);
  }

  private async follow(ticket: Ticket, run: string | undefined): Promise<unknown> {
    const { target, options } = this;
    let outcome: Outcome;
    try {
      const cluster = await target.cluster(setupOptions(options));
      outcome = await follow(cluster, ticket, options);
      if (outcome.type === "result")
        outcome.value = await bringBack(cluster, outcome.value, ticket.returns, options);
    } catch (error) {
      if (!this.caller.signal?.aborted)
        throw new Detached(options.signal?.aborted ? "Closed." : toFailure(error).message);
      await this.abandon(ticket, run);
      throw new Cancelled();
    }
    if (run) await removeTicket(target.project, run);
    return valueOf(outcome);
  }

  private async submit(
    job: YarnJob,
    scratch: string,
    returns: Returns,
    run: string | undefined,
  ): Promise<Ticket> {
    const { target, options } = this;
    const { launch, tag, report } = await target.submission(job, scratch, setupOptions(options));
    const ticket: Ticket = { format: 1, tag, report, returns };
    if (run) await saveTicket(target.project, run, ticket);
    options.onEvent?.({ type: "progress", message: "Submitting to YARN" });
    try {
      const onOutput = (text: string): void => {
        this.id ??= /\bapplication_\d+_\d+/.exec(text)?.[0];
        options.onLog?.(text);
      };
      const { succeeded, tail } = await runToEnd(launch, { signal: options.signal, onOutput });
      if (succeeded) return ticket;
      throw new Failure("not-submitted", `YARN did not take the application.\n${lastWords(tail)}`);
    } catch (error) {
      await this.abandon(ticket, run);
      throw error;
    }
  }

  private async abandon({ tag }: Ticket, run: string | undefined): Promise<void> {
    const warn = (message: string): void =>
      this.caller.onEvent?.({ type: "warning", code: "not-stopped", message });
    await this.target.kill(tag, warn, this.id);
    if (run) await removeTicket(this.target.project, run);
  }
}
