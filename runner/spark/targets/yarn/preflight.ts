// What is checked on the cluster before an application is started.
import { listDataFiles } from "../../../data/files.ts";
import type { SendOptions } from "../../../contract/events.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import { Failure } from "../../../base/errors.ts";
import { isRemote, namesNoFiles } from "../../../base/locations.ts";
import { datasetLocation, pick, type Project } from "../../../project/file/project.ts";
import { kindOf } from "../../../project/sources/sources.ts";
import { checkDataset, checkOutput, localFolders, type Folders } from "../checks.ts";
import type { Cluster } from "./cluster.ts";
import { adviseSizing, type Sizing } from "./sizing.ts";

/** Below this, Spark's defaults do. */
const WORTH_ADVICE = 2 ** 30;
/** A rough ratio of rows in memory to compressed columns on disk. */
const EXPANSION = 4;

export async function preflight(
  project: Project,
  cluster: Cluster,
  request: RequestFiles & { tune?: { parallel: number } | null },
  { needs = [], onEvent }: SendOptions,
): Promise<void> {
  const folders: Folders = {
    reaches: (it) => isRemote(it) && !namesNoFiles(it),
    names: (location) => cluster.names(location),
  };
  for (const side of [localFolders, folders]) await checkOutput(request, side);
  for (const name of needs.filter((name) => folders.reaches(datasetLocation(project, name)))) {
    if (await checkDataset(project, name, folders)) continue;
    const { file, line } = project.document.problemAt(["datasets", name, "path"], "");
    throw new Failure("no-data", `Nothing was found at ${datasetLocation(project, name)}. Check the path.`, {
      file,
      line,
    });
  }
  const [main] = needs;
  const { spark_conf, spark_args } = project.target;
  if (!main || /executor[.-](cores|memory)/.test([...Object.keys(spark_conf), ...spark_args].join())) return;
  const bytes = await sizeInMemory(project, cluster, main);
  if (bytes < WORTH_ADVICE) return;
  const { advice } = adviseSizing(bytes, request.tune?.parallel ?? 1, await cluster.capacity());
  onEvent?.({ type: "warning", code: "sizing", message: `The target sets no executor size. ${advice}` });
}

export async function sizingOf(project: Project, cluster: Cluster, experiment: string): Promise<Sizing> {
  const settings = pick("experiment", project.experiments, experiment);
  const bytes = await sizeInMemory(project, cluster, settings.dataset);
  return adviseSizing(bytes, settings.tune?.parallel ?? 1, await cluster.capacity());
}

async function sizeInMemory(project: Project, cluster: Cluster, name: string): Promise<number> {
  const location = datasetLocation(project, name);
  // A table's folder holds its earlier versions too, and `where` may leave most of it unread.
  if (kindOf(pick("dataset", project.datasets, name), location) === "table") return 0;
  const stored = isRemote(location)
    ? await cluster.size(location)
    : (await listDataFiles(location)).reduce((total, { size }) => total + size, 0);
  return /\.(csv|tsv|txt|jsonl?|ndjson)$/i.test(location) ? stored : stored * EXPANSION;
}
