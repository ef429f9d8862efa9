import { createInterface } from "node:readline";
import { setImmediate } from "node:timers/promises";
import { Cancelled, Failure, throwIfCancelled } from "../../base/errors.ts";
import { startProgram, type RunningProgram } from "../../base/system/processes.ts";
import type { PreparedLaunch } from "./target.ts";
import { parseEvent, relay, valueOf, type Outcome, type SendOptions } from "../../contract/events.ts";
import { lastWords } from "./last-words.ts";
import type { Variables } from "./variables.ts";

/** How long the driver gets to obey a cancellation, and to shut down, before it is killed. */
const CANCEL_GRACE_MS = 5_000;
const CLOSE_GRACE_MS = 20_000;
const KEPT_LOG_CHARACTERS = 64_000;

type Message<R> = { type: "request"; request: R; variables?: Variables } | { type: "cancel" };

/** One live driver process, spoken to in JSON lines over its standard input and output. */
export class Connection<R> {
  private readonly program: RunningProgram;
  /** Resolves, with how the driver ended, once all that it started is gone too. */
  readonly ended: Promise<string>;
  private current?: { options: SendOptions; settle: (outcome: Outcome) => void };
  private recentLog = "";
  private unreadLog = "";
  private closing = false;
  private sparkStarted = false;
  private forced = false;
  isOpen = true;

  /** `warn` is told of anything that could not be stopped. */
  constructor({ launch, release }: PreparedLaunch, warn: (message: string) => void = () => undefined) {
    this.program = startProgram(launch);
    // Writing to a driver that has just died is reported through `ended`.
    this.program.stdin.on("error", () => undefined);
    this.program.stderr.setEncoding("utf8").on("data", (text: string) => this.log(text));
    createInterface(this.program.stdout).on("line", (line) => this.receive(line));
    this.ended = this.program.exited.then(async (how) => {
      this.isOpen = false;
      await this.program.killTree();
      const orderly = this.closing && this.sparkStarted && !this.forced;
      await release({ orderly, warn });
      return how;
    });
  }

  /** One request at a time. `variables` change the driver's environment from this request on. */
  async send(request: R, options: SendOptions, variables?: Variables): Promise<unknown> {
    const { signal, onLog } = options;
    throwIfCancelled(signal);
    let deadline: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      this.write({ type: "cancel" });
      deadline = setTimeout(() => this.kill(), CANCEL_GRACE_MS);
    };
    signal?.addEventListener("abort", cancel);
    if (this.unreadLog) onLog?.(this.unreadLog);
    this.unreadLog = "";
    try {
      const answered = new Promise<Outcome>((settle) => (this.current = { options, settle }));
      this.write({ type: "request", request, variables });
      const outcome = await Promise.race([answered, this.ended]);
      // The log has a pipe of its own, which may still hold the traceback.
      await setImmediate();
      if (typeof outcome !== "string") return valueOf(outcome);
      throw signal?.aborted || this.closing ? new Cancelled() : this.died(outcome);
    } finally {
      clearTimeout(deadline);
      signal?.removeEventListener("abort", cancel);
      this.current = undefined;
    }
  }

  /** The end of its input tells the driver to stop Spark and leave. */
  async close(): Promise<void> {
    this.closing = true;
    this.isOpen = false;
    this.program.stdin.end();
    const deadline = setTimeout(() => this.kill(), CLOSE_GRACE_MS);
    await this.ended;
    clearTimeout(deadline);
  }

  private kill(): void {
    this.forced = true;
    void this.program.killTree();
  }

  private write(message: Message<R>): void {
    this.program.stdin.write(`${JSON.stringify(message)}\n`);
  }

  private receive(line: string): void {
    const event = parseEvent(line);
    if (!event) this.log(`${line}\n`);
    if (event?.type === "started") this.sparkStarted = true;
    const outcome = event && this.current && relay(event, this.current.options);
    if (outcome) this.current?.settle(outcome);
  }

  private log(text: string): void {
    this.recentLog = (this.recentLog + text).slice(-KEPT_LOG_CHARACTERS);
    if (this.current) this.current.options.onLog?.(text);
    else this.unreadLog = (this.unreadLog + text).slice(-KEPT_LOG_CHARACTERS);
  }

  private died(how: string): Failure {
    const hint =
      how === "signal SIGKILL"
        ? "The system does that when memory runs out. The next run starts a new driver."
        : `Its last words:\n${lastWords(this.recentLog)}`;
    return new Failure("driver-ended", `The Spark driver ended with ${how}. ${hint}`);
  }
}
