import * as z from "zod";
import type { RemoteStore } from "../carrying/store.ts";
import type { ClusterLink } from "./cluster-link.ts";

const applicationSchema = z.object({
  id: z.string(),
  state: z.string(),
  succeeded: z.boolean(),
  queue: z.string(),
  url: z.string().nullable(),
  diagnostics: z.string(),
});
export type Application = z.infer<typeof applicationSchema>;

const capacitySchema = z.object({ cores: z.number(), memory: z.number() });
export type Capacity = z.infer<typeof capacitySchema>;

const linesSchema = z.object({ text: z.string(), offset: z.int() });

/** A cluster's files and applications. One call at a time. */
export class Cluster implements RemoteStore {
  constructor(
    private readonly link: ClusterLink,
    private readonly signal?: AbortSignal,
  ) {}

  async names(pattern: string): Promise<string[] | null> {
    return z
      .array(z.string())
      .nullable()
      .parse(await this.call("files", "names", pattern));
  }

  async size(pattern: string): Promise<number> {
    return z.number().parse(await this.call("files", "size", pattern));
  }

  async upload(files: Record<string, string>, folder: string): Promise<void> {
    await this.call("files", "upload", files, folder);
  }

  async download(location: string, local: string): Promise<void> {
    await this.call("files", "download", location, local);
  }

  async remove(location: string): Promise<void> {
    await this.call("files", "remove", location);
  }

  async lines(file: string, offset: number): Promise<z.infer<typeof linesSchema>> {
    return linesSchema.parse(await this.call("files", "lines", file, offset));
  }

  async application(tag: string): Promise<Application | null> {
    return applicationSchema.nullable().parse(await this.call("yarn", "application", tag));
  }

  async kill(tag: string): Promise<void> {
    await this.call("yarn", "kill", tag);
  }

  async capacity(): Promise<Capacity> {
    return capacitySchema.parse(await this.call("yarn", "capacity"));
  }

  private call(service: "files" | "yarn", method: string, ...args: unknown[]): Promise<unknown> {
    return this.link.call({ service, method, args }, this.signal);
  }
}
