// Data that only Spark can read is read by the driver, and comes here as Arrow.
import { randomBytes } from "node:crypto";
import { mkdir, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { Failure } from "../base/errors.ts";
import type { DatasetSource } from "../contract/requests.ts";
import type { DatasetOptions } from "../data/formats/formats.ts";
import type { SortKey } from "../data/table/shapes.ts";
import { previewedSchema } from "../contract/results.ts";
import { answerSchema, type SeenColumn } from "../contract/stored.ts";
import { datasetAt, namedDataset } from "../project/sources/places.ts";
import { keepSeenColumns } from "../project/sources/remembered.ts";
import { prepareDataset } from "./request/dataset-sources.ts";
import { pick, withTarget, type Project } from "../project/file/project.ts";
import { children, createStore } from "../project/store/files.ts";
import type { Context } from "./context.ts";

const USUAL_LIMIT = 10_000;
const KEPT_MS = 24 * 3_600_000;

export interface RemotePreviewOptions {
  /** A location, or `dataset://name`. */
  path: string;
  reading?: DatasetOptions;
  /** Extractors' output folders, to show before the experiment's rows that `path` then holds. */
  features?: string[];
  /** These three are Spark SQL, and apply to all rows, in this order. */
  sql?: string;
  where?: string[];
  sort?: SortKey[];
  offset?: number;
  limit?: number;
}

export interface RemotePreview {
  /** A local `.arrow` file of the rows that were asked for. */
  file: string;
  /** The rows in that file, and the rows that there are. */
  fetched: number;
  rowCount: number;
  columns: SeenColumn[];
}

export async function previewRemote(context: Context, options: RemotePreviewOptions): Promise<RemotePreview> {
  const {
    path: url,
    features = [],
    sql = null,
    where = [],
    sort = [],
    offset = 0,
    limit = USUAL_LIMIT,
  } = options;
  const { project } = context;
  const name = namedDataset(url);
  const input = await sourceOf(context, url, options.reading ?? {});
  const request = { op: "preview", input, features, sql, where, sort, offset, limit } as const;
  const live = { ...context, live: true };
  const answer = answerSchema.parse(
    await context.session.send(reaching(project, input.origin), request, live),
  );
  const { arrow, ...counts } = previewedSchema.parse(answer.value);
  const columns = answer.columns.input ?? [];
  if (name !== undefined && !options.reading?.version) await keepSeenColumns(project, name, columns);
  return { file: await save(project, Buffer.from(arrow, "base64")), ...counts, columns };
}

async function sourceOf(context: Context, location: string, reading: DatasetOptions): Promise<DatasetSource> {
  const { project } = context;
  const name = namedDataset(location);
  const own = name === undefined ? undefined : pick("dataset", project.datasets, name);
  const literal = datasetAt(location.replaceAll("%", "%%"));
  const dataset = own ? { ...own, version: reading.version ?? own.version } : { ...reading, ...literal };
  try {
    return await prepareDataset(
      { ...context, project: { ...project, datasets: { [name ?? ""]: dataset } } },
      name ?? "",
    );
  } catch (error) {
    // The project file is not to blame.
    throw !own && error instanceof Failure ? new Failure(error.problem.code, error.message) : error;
  }
}

/** The project's only cluster stands in for the local target, which may not know where the cluster is. */
function reaching(project: Project, url: string): Project {
  if (project.target.type !== "local") return project;
  const [only, ...others] = Object.entries(project.targets).filter(([, { type }]) => type === "yarn");
  return only && others.length === 0 && url.includes(":///") ? withTarget(project, only[0]) : project;
}

async function save({ localStore }: Project, arrow: Buffer): Promise<string> {
  const folder = path.join(localStore, "previews");
  await createStore(localStore);
  await mkdir(folder, { recursive: true });
  for (const earlier of (await children(folder)).map((name) => path.join(folder, name))) {
    if ((await stat(earlier)).mtimeMs < Date.now() - KEPT_MS) await rm(earlier, { force: true });
  }
  const file = path.join(folder, `${randomBytes(6).toString("hex")}.arrow`);
  await writeFile(file, arrow);
  return file;
}
