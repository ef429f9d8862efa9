import * as z from "zod";

/** A store that is not on this machine. */
export interface RemoteStore {
  /** What is in a folder; for a file, its own name; null where there is nothing. */
  names(location: string): Promise<string[] | null>;
  size(location: string): Promise<number>;
  /** `files` maps names in the new folder to local files. The folder gets `UPLOADED` once all are there. */
  upload(files: Record<string, string>, folder: string): Promise<void>;
  download(location: string, local: string): Promise<void>;
  remove(location: string): Promise<void>;
}

/** files/filesystem.py has the same name. */
export const UPLOADED = "_UPLOADED";

/** Starts the tag of each application, which also names its events in the run's folder. */
export const TAG_PREFIX = "featureloom-";

const routeSchema = z.object({ remote: z.string(), local: z.string() });
export type Route = z.infer<typeof routeSchema>;

export const returnsSchema = z.object({
  /** The run's folder. What the driver writes in it is copied. */
  run: routeSchema.optional(),
  /** What the user asked for. */
  out: routeSchema.extend({ overwrite: z.boolean(), op: z.string().optional() }).optional(),
});
export type Returns = z.infer<typeof returnsSchema>;
