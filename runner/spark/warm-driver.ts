import { Cancelled, Failure, throwIfCancelled } from "../base/errors.ts";
import type { Project } from "../project/file/project.ts";
import { checkOutput, localFolders } from "./targets/checks.ts";
import { openRegistry, type Listing } from "./staying/registry.ts";
import { SharedDriver } from "./staying/shared-driver.ts";
import type { ToolSettings } from "./targets/preferences.ts";
import type { Answerer, Target } from "./targets/target.ts";
import { targetOf } from "./targets/targets.ts";
import { Connection } from "./targets/connection.ts";
import type { SendOptions } from "../contract/events.ts";
import type { Asked } from "../contract/requests.ts";

const DEFAULT_IDLE_MINUTES = 30;

export interface SessionSettings extends ToolSettings {
  /** A driver that gets no request for this long stops, and frees its memory. */
  idleMinutes?: number;
  /** Who asks, if a local driver is to stay when they leave, and to be shared with others. */
  sharedAs?: Listing["startedBy"];
}

type Link = Connection<Asked> | SharedDriver<Asked>;

/** Keeps one driver warm, and gives it requests one at a time. */
export class WarmDriver {
  private target?: Target;
  private connection?: Link;
  private queue: Promise<unknown> = Promise.resolve();
  /** Aborted by `stop`, which so stops all the work that came before it. */
  private generation = new AbortController();
  /** Where to report set-up that `start` began: to the request that now waits for it. */
  private onEvent: SendOptions["onEvent"];
  private lastListener: SendOptions["onEvent"];
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly settings: SessionSettings) {}

  send(project: Project, request: Asked, options: SendOptions): Promise<unknown> {
    const signal = AbortSignal.any([this.generation.signal, ...(options.signal ? [options.signal] : [])]);
    this.onEvent ??= options.onEvent;
    return this.enqueue(signal, async () => {
      this.onEvent = this.lastListener = options.onEvent;
      try {
        await checkOutput(request, localFolders);
        const target = await this.choose(project, request);
        const answer: Answerer<Asked> = async (carried, listening) => {
          try {
            return await (await this.connect(project, target, signal)).send(carried, listening);
          } catch (error) {
            if (!(error instanceof Failure) || error.problem.code !== "driver-outdated") throw error;
            options.onEvent?.({ type: "progress", message: "Restarting Spark, since a library has changed" });
            await this.connection?.close();
            this.connection = undefined;
            return (await this.connect(project, target, signal)).send(carried, listening);
          }
        };
        return await target.carry(request, { ...options, signal }, answer, answer);
      } finally {
        this.onEvent = undefined;
      }
    });
  }

  start(project: Project): void {
    const { signal } = this.generation;
    this.enqueue(signal, async () => {
      const link = await this.connect(project, await this.choose(project), signal);
      if (link instanceof SharedDriver) await link.start({ signal });
    }).catch(() => undefined);
  }

  async stop(): Promise<void> {
    this.generation.abort();
    this.generation = new AbortController();
    await this.enqueue(undefined, () => this.disconnect());
  }

  private enqueue<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const leaveQueue = (): void => reject(new Cancelled());
      signal?.addEventListener("abort", leaveQueue);
      this.queue = this.queue
        .then(() => {
          signal?.removeEventListener("abort", leaveQueue);
          throwIfCancelled(signal);
          clearTimeout(this.idleTimer);
          return work().finally(() => this.stopWhenIdle());
        })
        .then(resolve, reject);
    });
  }

  /** The target that is in use, if it can serve this too. */
  private async choose(project: Project, request?: Asked): Promise<Target> {
    const wanted = targetOf(project, this.settings, request);
    if (this.target?.key !== wanted.key) await this.disconnect();
    this.target?.update?.(project);
    return (this.target ??= wanted);
  }

  private async connect(project: Project, target: Target, signal: AbortSignal): Promise<Link> {
    if (this.connection?.isOpen) return this.connection;
    await this.connection?.close();
    const onProgress = (message: string): void => this.onEvent?.({ type: "progress", message });
    const startedBy = this.settings.sharedAs;
    if (startedBy && target.toolsToStay && (await openRegistry())) {
      const toolchain = await target.toolsToStay({ signal, onProgress });
      const idleMinutes = (): number => this.idleMinutes();
      return (this.connection = new SharedDriver({ project, target, toolchain, startedBy, idleMinutes }));
    }
    const launch = await target.prepare({ kind: "driver" }, { signal, onProgress });
    // What could not be stopped may come to light only after its request has ended.
    const warn = (message: string): void =>
      this.lastListener?.({ type: "warning", code: "not-stopped", message });
    return (this.connection = new Connection(launch, warn));
  }

  private async disconnect(): Promise<void> {
    const { target, connection } = this;
    this.target = this.connection = undefined;
    await connection?.close();
    await target?.close?.();
  }

  private idleMinutes(): number {
    return this.settings.idleMinutes ?? DEFAULT_IDLE_MINUTES;
  }

  private stopWhenIdle(): void {
    if (!this.target) return;
    const delay = this.idleMinutes() * 60_000;
    this.idleTimer = setTimeout(() => void this.enqueue(undefined, () => this.disconnect()), delay).unref();
  }
}
