import { Failure } from "../base/errors.ts";
import type { Project } from "../project/file/project.ts";
import { Secrets } from "../project/file/secrets.ts";
import type { Batch } from "./targets/target.ts";
import { clientModeNotice, isClusterMode, targetOf } from "./targets/targets.ts";
import type { SendOptions } from "../contract/events.ts";
import type { RequestFiles } from "../contract/request-files.ts";
import type { Asked } from "../contract/requests.ts";
import { WarmDriver, type SessionSettings } from "./warm-driver.ts";

/** A window's or a command's way to Spark: one warm driver, and any number of runs in cluster mode. */
export class Session {
  private readonly driver: WarmDriver;
  private clusterRuns: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(readonly settings: SessionSettings = {}) {
    this.driver = new WarmDriver(settings);
  }

  /** Returns the raw result. Starts a driver if there is none for this project and target. */
  send(given: Project, request: Asked, options: SendOptions = {}): Promise<unknown> {
    const project = visiting(given, request);
    return new Secrets(project.target).hiddenFrom(options, (discreet) => {
      if (isClusterMode(project)) {
        if (!options.live) return this.onCluster(project, discreet, (batch) => batch.request(request));
        options.onEvent?.({ type: "warning", code: "client-mode", message: clientModeNotice(project) });
      }
      return this.driver.send(project, request, discreet);
    });
  }

  /** Work in cluster mode needs no driver here, and so waits for none. `close` leaves it running. */
  onCluster<T>(project: Project, options: SendOptions, work: (batch: Batch) => Promise<T>): Promise<T> {
    const target = targetOf(project, this.settings);
    const batch = target.batch?.(options, this.closing.signal);
    if (!batch) {
      const message = `The target "${project.target.name}" is no cluster. Give it its former \`type\` again.`;
      return Promise.reject(new Failure("no-cluster", message));
    }
    const done = work(batch).finally(() => target.close?.());
    this.clusterRuns = Promise.allSettled([this.clusterRuns, done]);
    return done;
  }

  /**
   * Starts a driver on this machine without waiting for it. If that fails, the next request tries again and says why.
   * A container's mounts depend on the request, and a cluster's memory is not to be held on a guess.
   */
  warm(project: Project): void {
    if (project.target.type === "local" || project.target.type === "connect") this.driver.start(project);
  }

  /** Differs whenever another Python, Java or Spark would serve this project. */
  driverKey(project: Project): string {
    return targetOf(project, this.settings).key;
  }

  /** Cancels this session's requests and stops its driver, unless that is shared. The next request finds another. */
  restart(): Promise<void> {
    return this.driver.stop();
  }

  /** Resolves once no process is left but a shared driver's. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.restart(), this.clusterRuns]);
  }
}

function visiting(project: Project, { input, out }: RequestFiles): Project {
  const visits = [
    ...(project.visits ?? []),
    ...(input ? [{ location: input.origin, format: input.format }] : []),
    ...(out === undefined ? [] : [{ location: out }]),
  ];
  return { ...project, visits };
}
