import type { DatasetSource } from "../../contract/requests.ts";
import type { ColumnDescription } from "../../data/columns.ts";
import type { Part } from "../../data/parquet/parts.ts";
import type { TrainedColumn } from "../../data/spellings.ts";
import type { Dataset } from "../file/dataset-schema.ts";
import type { Project } from "../file/project.ts";

export interface LocatedDataset {
  source: DatasetSource;
  fingerprint: string;
  /** Where the dataset's Parquet copy is, or will be. */
  copy?: string;
}

export interface Inspected extends LocatedDataset {
  /** Stands for the rows and the way in which they are read. */
  content: string;
  /** Empty unless they are Parquet files on this machine. */
  parts: Part[];
}

/** What a dataset must be read like: the training set of this name, or the columns kept with a model. */
export type Like = string | TrainedColumn[] | undefined;

/** A kind of place where a dataset's rows lie. Neither method starts Spark. */
export interface Source {
  /** Completes `unread`, which has only what the project file says. `training` is there if `like` is a name. */
  inspect(
    project: Project,
    name: string,
    unread: DatasetSource,
    reading: { like: Like; training?: () => Promise<Inspected> },
  ): Promise<Inspected>;
  /** Undefined where only Spark could tell. */
  columns(dataset: Dataset, location: string): Promise<ColumnDescription[] | undefined>;
}
