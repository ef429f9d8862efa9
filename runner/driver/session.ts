import { Cancelled, throwIfCancelled } from "../errors.ts";
import type { Project } from "../project/project.ts";
import type { ToolSettings } from "../targets/preferences.ts";
import { targetOf } from "../targets/targets.ts";
import { Connection } from "./connection.ts";
import type { SendOptions } from "./events.ts";
import type { Request } from "./requests.ts";

const DEFAULT_IDLE_MINUTES = 30;

export interface SessionSettings extends ToolSettings {
  /** A driver that gets no request for this long stops, and frees its memory. */
  idleMinutes?: number;
}

/** Keeps one driver warm, and gives it requests one at a time. */
export class Session {
  private driver?: { connection: Connection; key: string };
  private queue: Promise<unknown> = Promise.resolve();
  /** Aborted by `restart`, which so stops all the work that came before it. */
  private generation = new AbortController();
  /** Where to report set-up that `warm` began: to the request that now waits for it. */
  private onProgress?: (message: string) => void;
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly settings: SessionSettings = {}) {}

  /** Returns the raw result. Starts a driver if there is none for this project and target. */
  send(project: Project, request: Request, options: SendOptions = {}): Promise<unknown> {
    const signal = AbortSignal.any([this.generation.signal, ...(options.signal ? [options.signal] : [])]);
    const onProgress = (message: string): void => options.onEvent?.({ type: "progress", message });
    this.onProgress ??= onProgress;
    return this.enqueue(signal, async () => {
      this.onProgress = onProgress;
      try {
        const connection = await this.connect(project, signal);
        return await connection.send(request, { ...options, signal });
      } finally {
        this.onProgress = undefined;
      }
    });
  }

  /** Starts the driver without waiting for it. If that fails, the next request tries again and says why. */
  warm(project: Project): void {
    const { signal } = this.generation;
    this.enqueue(signal, () => this.connect(project, signal)).catch(() => undefined);
  }

  /** Differs whenever another Python, Java or Spark would serve this project. */
  driverKey(project: Project): string {
    return targetOf(project, this.settings).key;
  }

  /** Cancels every request and stops the driver. The next request starts a new one. */
  async restart(): Promise<void> {
    this.generation.abort();
    this.generation = new AbortController();
    await this.enqueue(undefined, () => this.disconnect());
  }

  /** Resolves once no process of the driver's is left. */
  async close(): Promise<void> {
    await this.restart();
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

  private async connect(project: Project, signal: AbortSignal): Promise<Connection> {
    const target = targetOf(project, this.settings);
    if (this.driver?.key === target.key && this.driver.connection.isOpen) return this.driver.connection;
    await this.disconnect();
    const launch = await target.driver({ signal, onProgress: (message) => this.onProgress?.(message) });
    this.driver = { connection: new Connection(launch), key: target.key };
    return this.driver.connection;
  }

  private async disconnect(): Promise<void> {
    const { driver } = this;
    this.driver = undefined;
    await driver?.connection.close();
  }

  private stopWhenIdle(): void {
    if (!this.driver) return;
    const delay = (this.settings.idleMinutes ?? DEFAULT_IDLE_MINUTES) * 60_000;
    this.idleTimer = setTimeout(() => void this.enqueue(undefined, () => this.disconnect()), delay).unref();
  }
}
