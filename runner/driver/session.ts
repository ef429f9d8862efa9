import { Cancelled, throwIfCancelled } from "../errors.ts";
import type { Project } from "../project/project.ts";
import { checkOutput, localFolders } from "../targets/checks.ts";
import type { ToolSettings } from "../targets/preferences.ts";
import { Secrets } from "../targets/secrets.ts";
import type { Target } from "../targets/target.ts";
import { clientModeNotice, isClusterMode, targetOf } from "../targets/targets.ts";
import { ClusterRun } from "../targets/yarn/cluster-run.ts";
import { YarnTarget } from "../targets/yarn/yarn.ts";
import { Connection } from "./connection.ts";
import type { SendOptions } from "./events.ts";
import type { PreviewRequest, Request } from "./requests.ts";

const DEFAULT_IDLE_MINUTES = 30;

export interface SessionSettings extends ToolSettings {
  /** A driver that gets no request for this long stops, and frees its memory. */
  idleMinutes?: number;
}

/** Keeps one driver warm, and gives it requests one at a time. */
export class Session {
  private target?: Target;
  private connection?: Connection;
  private clusterRuns: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();
  /** Aborted by `restart`, which so stops all the work that came before it. */
  private generation = new AbortController();
  /** Where to report set-up that `warm` began: to the request that now waits for it. */
  private onEvent: SendOptions["onEvent"];
  private lastListener: SendOptions["onEvent"];
  private idleTimer?: NodeJS.Timeout;

  constructor(readonly settings: SessionSettings = {}) {}

  /** Returns the raw result. Starts a driver if there is none for this project and target. */
  send(project: Project, request: Request | PreviewRequest, options: SendOptions = {}): Promise<unknown> {
    const { signal: restarted } = this.generation;
    return new Secrets(project.target).hiddenFrom(options, async (discreet) => {
      await checkOutput(request, localFolders);
      if (!isClusterMode(project)) return this.sendToDriver(project, request, discreet, restarted);
      if (!options.live) return this.onCluster(project, discreet, (run) => run.request(request));
      options.onEvent?.({ type: "warning", code: "client-mode", message: clientModeNotice(project) });
      return this.sendToDriver(project, request, discreet, restarted);
    });
  }

  /** Work in cluster mode needs no driver here, and so waits for none. `close` leaves it running. */
  onCluster<T>(project: Project, options: SendOptions, work: (run: ClusterRun) => Promise<T>): Promise<T> {
    const target = new YarnTarget(project, this.settings);
    const done = work(new ClusterRun(target, options, this.closing.signal)).finally(() => target.close());
    this.clusterRuns = Promise.allSettled([this.clusterRuns, done]);
    return done;
  }

  /** Starts the driver without waiting for it. If that fails, the next request tries again and says why. */
  warm(project: Project): void {
    if (isClusterMode(project)) return;
    const { signal } = this.generation;
    this.enqueue(signal, async () => this.connect(await this.choose(project), signal)).catch(() => undefined);
  }

  /** Differs whenever another Python, Java or Spark would serve this project. */
  driverKey(project: Project): string {
    return targetOf(project, this.settings).key;
  }

  /** Cancels the driver's requests and stops it. The next request starts a new one. */
  async restart(): Promise<void> {
    this.generation.abort();
    this.generation = new AbortController();
    await this.enqueue(undefined, () => this.disconnect());
  }

  /** Resolves once no process of the driver's is left. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.restart(), this.clusterRuns]);
  }

  private sendToDriver(
    project: Project,
    request: object,
    options: SendOptions,
    restarted: AbortSignal,
  ): Promise<unknown> {
    const signal = AbortSignal.any([restarted, ...(options.signal ? [options.signal] : [])]);
    this.onEvent ??= options.onEvent;
    return this.enqueue(signal, async () => {
      this.onEvent = this.lastListener = options.onEvent;
      try {
        const target = await this.choose(project, request);
        return await target.carry(request, { ...options, signal }, async (carried, listening) =>
          (await this.connect(target, signal)).send(carried, listening),
        );
      } finally {
        this.onEvent = undefined;
      }
    });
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
  private async choose(project: Project, request?: object): Promise<Target> {
    const wanted = targetOf(project, this.settings, request);
    if (this.target?.key !== wanted.key) await this.disconnect();
    this.target?.update?.(project);
    return (this.target ??= wanted);
  }

  private async connect(target: Target, signal: AbortSignal): Promise<Connection> {
    if (this.connection?.isOpen) return this.connection;
    await this.connection?.close();
    const onProgress = (message: string): void => this.onEvent?.({ type: "progress", message });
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

  private stopWhenIdle(): void {
    if (!this.target) return;
    const delay = (this.settings.idleMinutes ?? DEFAULT_IDLE_MINUTES) * 60_000;
    this.idleTimer = setTimeout(() => void this.enqueue(undefined, () => this.disconnect()), delay).unref();
  }
}
