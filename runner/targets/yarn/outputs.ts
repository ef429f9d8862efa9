// Brings back what a run wrote for this machine.
import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { mkdir, readdir, rename, rm } from "node:fs/promises";
import path from "node:path";
import { z } from "zod";
import type { SendOptions } from "../../driver/events.ts";
import type { Project } from "../../project/project.ts";
import { field, isLocalPath, replaced, runOf, textsIn } from "../request-paths.ts";
import type { Cluster } from "./cluster.ts";

const LARGEST_DOWNLOAD = 2 ** 30;

const routeSchema = z.object({ remote: z.string(), local: z.string() });

/** `run`: the run's folder, whose files that the result names are copied. `out`: what the user asked for. */
export const returnsSchema = z.object({ run: routeSchema.optional(), out: routeSchema.optional() });
export type Returns = z.infer<typeof returnsSchema>;

export function returnsFor({ store, localStore }: Project, request: object): Returns {
  const [run, out] = [runOf(request), field(request, "out")];
  const staging = `${store}/outgoing/${randomBytes(8).toString("hex")}`;
  return {
    run: run ? { remote: `${store}/runs/${run}`, local: path.join(localStore, "runs", run) } : undefined,
    out: isLocalPath(out) ? { remote: staging, local: out } : undefined,
  };
}

/** The result, with local paths for what has been brought back. */
export async function bringBack(
  cluster: Cluster,
  value: unknown,
  { run, out }: Returns,
  { onEvent }: SendOptions,
): Promise<unknown> {
  const copies: [remote: string, local: string][] = [];
  const named = new Set(textsIn(value).filter((text) => run && `${text}/`.startsWith(`${run.remote}/`)));
  for (const remote of named) {
    const size = await cluster.size(remote);
    if (run && size > 0 && size <= LARGEST_DOWNLOAD) {
      copies.push([remote, path.join(run.local, remote.slice(run.remote.length))]);
    }
  }
  if (out) copies.push([out.remote, out.local]);
  for (const [remote, local] of copies) {
    onEvent?.({ type: "progress", message: `Downloading ${path.basename(local)}` });
    await download(cluster, remote, local);
  }
  if (out) await cluster.remove(out.remote);
  return replaced(value, (part) => {
    const copy = copies.find(([remote]) => typeof part === "string" && `${part}/`.startsWith(`${remote}/`));
    return copy && path.join(copy[1], String(part).slice(copy[0].length));
  });
}

/** It appears whole or not at all. In a folder that has files already, such as the run's own, they stay. */
async function download(cluster: Cluster, remote: string, local: string): Promise<void> {
  const draft = path.join(path.dirname(local), `.${path.basename(local)}.partial`);
  await mkdir(path.dirname(local), { recursive: true });
  await rm(draft, { recursive: true, force: true });
  await cluster.download(remote, draft);
  await publish(draft, local);
}

async function publish(draft: string, local: string): Promise<void> {
  if (!existsSync(local) || !statSync(draft).isDirectory()) return rename(draft, local);
  for (const name of await readdir(draft)) await publish(path.join(draft, name), path.join(local, name));
  await rm(draft, { recursive: true });
}
