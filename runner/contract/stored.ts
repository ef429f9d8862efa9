import * as z from "zod";
import { warningSchema } from "./warning-results.ts";

/** Something that was read, with its fingerprint at the time. */
export const inputSchema = z.strictObject({
  /**
   * `setting`: a key of the scope's `settings`. `code`: a Python file, by its absolute path if it is a library's.
   * `file`: a file or folder declared with `featureloom.file`. `remote`: a Hadoop URL.
   * `snapshot`: a dataset that is a table, by its name.
   * `libraries`: the folders that hold Python packages. Its fingerprint lists those, and holds while all are there.
   * `library`: a name that would mean something else if a package of that name came or went.
   * `entry`: another entry, as `kind/name`. `aspect`: one of its `aspects`, as `kind/name#aspect`.
   */
  kind: z.enum(["setting", "code", "file", "remote", "snapshot", "libraries", "library", "entry", "aspect"]),
  name: z.string(),
  fingerprint: z.string(),
});
export type Input = z.infer<typeof inputSchema>;

/** One Parquet folder of an entry. */
export const storedTableSchema = z.strictObject({
  name: z.string(),
  folder: z.string(),
  /** Spark's schema as JSON, which saves a job each time the table is read. */
  schema: z.string(),
  /** The columns that were the index of a pandas-on-Spark frame. */
  index: z.array(z.string()),
});

/** Says whether two sets of rows are the same without comparing them. */
export const tallySchema = z.strictObject({ count: z.int(), checksum: z.string() });

/** An entry exists once its `manifest.json` does: that file is written last, and atomically. */
export const manifestSchema = z.strictObject({
  format: z.literal(1),
  /** The run that built it. */
  run: z.string(),
  /** What the entries that read this one record. */
  fingerprint: z.string(),
  inputs: z.array(inputSchema),
  tables: z.array(storedTableSchema),
  /** The size in bytes of each data file, by its path in the entry. */
  files: z.record(z.string(), z.int()),
  /** The rows of each split. */
  tallies: z.record(z.string(), tallySchema),
  /** The columns that are null on test rows. */
  masked: z.array(z.string()),
  /** A feature that reads nothing but its own row, and no outcome. The audit has nothing to probe. */
  isPlain: z.boolean().default(false),
  /** A feature whose value for a row is the same on either side of any split, whatever other rows there are. */
  standsAlone: z.boolean().default(false),
  /** Fingerprints of parts of the entry, for readers that see no more of it. */
  aspects: z.record(z.string(), z.string()).default({}),
  warnings: z.array(warningSchema),
  notes: z.array(z.string()),
});
export type Manifest = z.infer<typeof manifestSchema>;

/** The state in which a run saw a table: at a `version`, or as it was `copied` at some time. */
export const snapshotSchema = z.strictObject({
  dataset: z.string(),
  /** Text, since an Iceberg snapshot's id has more digits than JSON's numbers keep. */
  version: z.string().nullable(),
  copied: z.string().nullable(),
});
export type Snapshot = z.infer<typeof snapshotSchema>;

export const seenColumnSchema = z.strictObject({ name: z.string(), type: z.string() });
export type SeenColumn = z.infer<typeof seenColumnSchema>;

/** An operation's result and what it read, so that the runner can tell later whether it still holds. */
export const answerSchema = z.strictObject({
  value: z.unknown(),
  inputs: z.array(inputSchema),
  snapshots: z.array(snapshotSchema).default([]),
  /** Of the datasets that Spark has opened. */
  columns: z.record(z.string(), z.array(seenColumnSchema)).default({}),
});
