import type { Project } from "../project/project.ts";
import { Secrets } from "../targets/secrets.ts";
import { clientModeNotice, isClusterMode, targetOf } from "../targets/targets.ts";
import { ClusterRun } from "../targets/yarn/cluster-run.ts";
import { YarnTarget } from "../targets/yarn/yarn.ts";
import type { SendOptions } from "./events.ts";
import type { PreviewRequest, Request } from "./requests.ts";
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
  send(project: Project, request: Request | PreviewRequest, options: SendOptions = {}): Promise<unknown> {
    return new Secrets(project.target).hiddenFrom(options, (discreet) => {
      if (isClusterMode(project)) {
        if (!options.live) return this.onCluster(project, discreet, (run) => run.request(request));
        options.onEvent?.({ type: "warning", code: "client-mode", message: clientModeNotice(project) });
      }
      return this.driver.send(project, request, discreet);
    });
  }

  /** Work in cluster mode needs no driver here, and so waits for none. `close` leaves it running. */
  onCluster<T>(project: Project, options: SendOptions, work: (run: ClusterRun) => Promise<T>): Promise<T> {
    const target = new YarnTarget(project, this.settings);
    const done = work(new ClusterRun(target, options, this.closing.signal)).finally(() => target.close());
    this.clusterRuns = Promise.allSettled([this.clusterRuns, done]);
    return done;
  }

  /**
   * Starts a local driver without waiting for it. If that fails, the next request tries again and says why.
   * A container's mounts depend on the request, and a cluster's memory is not to be held on a guess.
   */
  warm(project: Project): void {
    if (project.target.type === "local") this.driver.start(project);
  }

  /** Differs whenever another Python, Java or Spark would serve this project. */
  driverKey(project: Project): string {
    return targetOf(project, this.settings).key;
  }

  /** Cancels the driver's requests and stops it. The next request starts a new one. */
  restart(): Promise<void> {
    return this.driver.stop();
  }

  /** Resolves once no process of the driver's is left. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.restart(), this.clusterRuns]);
  }
}
