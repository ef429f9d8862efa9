import type { SendOptions } from "../../../contract/events.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import { Failure } from "../../../base/errors.ts";
import type { Project } from "../../../project/file/project.ts";
import { newScratch, removeScratch } from "../../../base/system/scratch.ts";
import type { SetupOptions } from "../../toolchain/cache.ts";
import { ensureToolchain, type Preferences, type Toolchain } from "../../toolchain/toolchain.ts";
import { preferencesFor, type ToolSettings } from "../preferences.ts";
import {
  setupOptions,
  type Answerer,
  type Batch,
  type Job,
  type LaunchOptions,
  type PreparedLaunch,
  type Target,
} from "../target.ts";
import { killApplication } from "./application.ts";
import { checkClientSettings } from "./client-settings.ts";
import { ClusterLink } from "./cluster-link.ts";
import { ClusterRun } from "./cluster-run.ts";
import { Cluster } from "./cluster.ts";
import { withFilesThere } from "../carrying/carrying.ts";
import { connectorsKey, s3ClassPath, withConnectors, type Venue } from "../connectors.ts";
import { hostVenue } from "../host.ts";
import { siteDefaults } from "../site.ts";
import { checkJars } from "./jars.ts";
import { bringBack } from "../carrying/outputs.ts";
import type { Returns } from "../carrying/store.ts";
import { preflight } from "./preflight.ts";
import { submissionFor, type Submission, type YarnJob } from "./submission.ts";
import { uploadOnce } from "../carrying/uploads.ts";

/** Spark on a YARN cluster. */
export class YarnTarget implements Target {
  readonly key: string;
  private readonly preferences: Preferences;
  private tools?: { toolchain: Toolchain; link: ClusterLink };

  constructor(
    public project: Project,
    settings: ToolSettings,
  ) {
    this.preferences = preferencesFor(project, settings);
    this.key = JSON.stringify([
      project.root,
      project.target,
      project.store,
      this.preferences,
      connectorsKey(project),
    ]);
  }

  async prepare(job: Job, options: LaunchOptions): Promise<PreparedLaunch> {
    const scratch = await newScratch();
    try {
      const { launch, tag, problems } = await this.submission(job, scratch, options);
      if (!options.dryRun) options.onProgress?.("Starting Spark on YARN");
      return {
        launch,
        problems,
        release: async ({ orderly, warn }) => {
          if (!orderly) await this.kill(tag, warn);
          await removeScratch(scratch);
        },
      };
    } catch (error) {
      await removeScratch(scratch);
      throw error;
    }
  }

  carry<R extends RequestFiles>(request: R, options: SendOptions, answer: Answerer<R>): Promise<unknown> {
    return this.withFilesThere(request, options, async (moved, returns) =>
      bringBack(await this.cluster(options), await answer(moved, options), returns, options),
    );
  }

  batch(options: SendOptions, leave: AbortSignal): Batch {
    return new ClusterRun(this, options, leave);
  }

  /** Checks a request's paths and uploads its local inputs. `work` gets it as the cluster must see it. */
  async withFilesThere<R extends RequestFiles, T>(
    request: R,
    options: SendOptions,
    work: (moved: R, returns: Returns) => Promise<T>,
  ): Promise<T> {
    const { project } = this;
    const cluster = await this.cluster(setupOptions(options));
    await preflight(project, cluster, request, options);
    return withFilesThere({ project, store: cluster }, request, options, work);
  }

  /** The command for a job, with all that it needs in place, unless this is a dry run. */
  async submission(
    job: YarnJob,
    scratch: string,
    options: LaunchOptions,
  ): Promise<Submission & { problems: string[] }> {
    const problems: string[] = [];
    try {
      checkClientSettings(this.project);
    } catch (error) {
      if (!options.dryRun || !(error instanceof Failure)) throw error;
      problems.push(error.message);
    }
    const { toolchain } = await this.ready(options);
    const submission = await submissionFor(await this.connected(toolchain, options), toolchain, job, scratch);
    // The Python environment and Spark's jars lie in the store.
    const classPath = s3ClassPath(this.project, this.venue(toolchain));
    if (classPath) submission.launch.env = { ...submission.launch.env, SPARK_DIST_CLASSPATH: classPath };
    if (options.dryRun) return { ...submission, problems };
    const cluster = await this.cluster(options);
    // Fails in seconds where Spark would wait a quarter of an hour for the ResourceManager.
    await cluster.capacity();
    await this.checkJars(options);
    for (const upload of submission.uploads) await uploadOnce(cluster, upload, options);
    return { ...submission, problems };
  }

  async checkJars(options: SetupOptions): Promise<void> {
    await checkJars(this.project, (await this.ready(options)).toolchain, await this.cluster(options));
  }

  async cluster(options: SetupOptions): Promise<Cluster> {
    checkClientSettings(this.project);
    return new Cluster((await this.ready(options)).link, options.signal);
  }

  /** On a link of its own, since the usual one may be in the middle of a call. */
  async kill(tag: string, warn: (message: string) => void, id?: string): Promise<void> {
    const link = new ClusterLink(this.project, (await this.ready({})).toolchain);
    await killApplication(new Cluster(link), tag, warn, id);
    await link.close();
  }

  update(project: Project): void {
    this.project = project;
  }

  async close(): Promise<void> {
    await this.tools?.link.close();
  }

  private async ready(options: SetupOptions): Promise<{ toolchain: Toolchain; link: ClusterLink }> {
    const toolchain = this.tools?.toolchain ?? (await ensureToolchain(this.preferences, options));
    const project = await this.connected(toolchain, options);
    return (this.tools ??= { toolchain, link: new ClusterLink(project, toolchain) });
  }

  private connected(toolchain: Toolchain, options: SetupOptions): Promise<Project> {
    return withConnectors(this.project, this.venue(toolchain), options);
  }

  private venue(toolchain: Toolchain): Venue {
    return hostVenue(toolchain, siteDefaults(this.project, toolchain), "file");
  }
}
