// The command that starts a job on YARN, and what has to be on the cluster before it runs.
import { randomBytes } from "node:crypto";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Project } from "../../../project/file/project.ts";
import type { Launch } from "../../../base/system/processes.ts";
import type { Toolchain } from "../../toolchain/toolchain.ts";
import { hostLaunch, PYTHON_SOURCE } from "../host.ts";
import type { Job } from "../target.ts";
import { pack } from "./archives.ts";
import { siteDefaults } from "../site.ts";
import { confFolderEnv } from "./client-settings.ts";
import { CODE, entryFile, extraFiles, LIBRARY, libraryFiles, PROJECT, projectFiles } from "./code.ts";
import { JARS, sparkJars } from "./jars.ts";
import { yarnOptions } from "./options.ts";
import { TAG_PREFIX } from "../carrying/store.ts";
import type { Upload } from "../carrying/uploads.ts";
import { workerPython } from "./worker-python.ts";

/** A request is a job of its own in cluster mode. `file` holds it as JSON. */
export type YarnJob = Job | { kind: "request"; file: string; run?: string };

export interface Submission {
  launch: Launch;
  /** Finds the application, also before it has an id. */
  tag: string;
  uploads: Upload[];
  /** In cluster mode, the driver writes its events to this URL plus `.jsonl`, and its output to `.log`. */
  report: string;
}

export async function submissionFor(
  project: Project,
  toolchain: Toolchain,
  job: YarnJob,
  scratch: string,
): Promise<Submission> {
  const tag = `${TAG_PREFIX}${randomBytes(8).toString("hex")}`;
  const run = job.kind === "request" ? job.run : undefined;
  const report = `${project.store}/runs/${run ?? tag}/${tag}`;
  const onCluster = "file" in job && project.target.deploy_mode === "cluster";
  const entry = onCluster && entryFile(project, job.file).members;

  // A live driver sends the workers project modules itself, whenever they change.
  const members = {
    ...(await libraryFiles()),
    ...extraFiles(toolchain),
    ...(job.kind !== "driver" && (await projectFiles(project))),
    ...entry,
  };
  const code = await pack(path.join(scratch, "code.tar.gz"), members, toolchain);
  const worker = await workerPython(project, toolchain);
  const site = siteDefaults(project, toolchain);
  const jars = sparkJars(project, toolchain);
  const options = yarnOptions(project, site, {
    tag,
    onCluster,
    archives: [worker.archive ?? [], `${pathToFileURL(code).href}#${CODE}`].flat(),
    jars: jars && `${jars.folder}/${JARS}`,
    workerPython: worker.path,
    driverPython: onCluster ? worker.path : toolchain.python.path,
    pythonPath: job.kind === "driver" || job.kind === "request" ? [LIBRARY] : [LIBRARY, PROJECT],
  });

  const launch = hostLaunch(project, toolchain, withReporting(project, job, report), options);
  const env = { ...launch.env, ...confFolderEnv(project), PYSPARK_PYTHON: worker.path };
  return { launch: { ...launch, env }, tag, report, uploads: [worker.upload ?? [], jars ?? []].flat() };
}

/** YARN tells a submitter nothing but an exit status, so the work runs inside a script that reports. */
function withReporting(project: Project, job: YarnJob, report: string): Job {
  if (job.kind === "driver" || job.kind === "shell") return job;
  if (job.kind === "script" && (project.target.deploy_mode !== "cluster" || !job.file.endsWith(".py")))
    return job;
  return {
    kind: "script",
    file: path.join(PYTHON_SOURCE, "featureloom", "driver", "cluster_entry.py"),
    args: [
      report,
      PROJECT,
      job.kind,
      entryFile(project, job.file).there,
      ...(job.kind === "script" ? job.args : []),
    ],
  };
}
