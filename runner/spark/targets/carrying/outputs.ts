// Brings back what a run wrote for this machine.
import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import path from "node:path";
import type { SendOptions } from "../../../contract/events.ts";
import { isLocalPath, withPathsBack, type RequestFiles } from "../../../contract/request-files.ts";
import type { Project } from "../../../project/file/project.ts";
import { rename } from "../../../base/system/rename.ts";
import { replaceOutput } from "../../../base/system/replace.ts";
import { checkOutput, localFolders } from "../checks.ts";
import { TAG_PREFIX, type RemoteStore, type Returns, type Route } from "./store.ts";

const LARGEST_DOWNLOAD = 2 ** 30;

export function returnsFor({ store, localStore }: Project, request: RequestFiles): Returns {
  const { op, scope, out, overwrite = false } = request;
  const run = scope?.run;
  const remote = `${store}/outgoing/${randomBytes(8).toString("hex")}`;
  return {
    run: run ? { remote: `${store}/runs/${run}`, local: path.join(localStore, "runs", run) } : undefined,
    out: isLocalPath(out) ? { remote, local: out, overwrite, op } : undefined,
  };
}

/** The result, with local paths for what has been brought back. */
export async function bringBack(
  store: RemoteStore,
  value: unknown,
  { run, out }: Returns,
  options: SendOptions,
): Promise<unknown> {
  const routes: Route[] = [];
  for (const route of run ? await writtenIn(run, store) : []) {
    if ((await store.size(route.remote)) > LARGEST_DOWNLOAD) continue;
    await merge(await download(store, route, options), route.local);
    routes.push(route);
  }
  if (out) {
    await replaceOutput(out.local, async (draft) => {
      announce(out, options);
      await store.download(out.remote, draft);
      // Hours may have passed since the check before launch.
      await checkOutput({ op: out.op, out: out.local, overwrite: out.overwrite }, localFolders);
    });
    await store.remove(out.remote);
    routes.push(out);
  }
  return withPathsBack(value, (text) => routes.map((route) => localOf(text, route)).find(Boolean) ?? text);
}

/** What the driver wrote in the run's folder, without the events by which an application is followed. */
async function writtenIn({ remote, local }: Route, store: RemoteStore): Promise<Route[]> {
  return ((await store.names(remote)) ?? [])
    .filter((name) => !name.startsWith(TAG_PREFIX) && !name.startsWith("."))
    .map((name) => ({ remote: `${remote}/${name}`, local: path.join(local, name) }));
}

function localOf(text: string, { remote, local }: Route): string | undefined {
  return `${text}/`.startsWith(`${remote}/`) ? path.join(local, text.slice(remote.length)) : undefined;
}

/** To a draft beside its place, so that it appears whole or not at all. */
async function download(store: RemoteStore, { remote, local }: Route, options: SendOptions): Promise<string> {
  announce({ remote, local }, options);
  const draft = path.join(path.dirname(local), `.${path.basename(local)}.partial`);
  await mkdir(path.dirname(local), { recursive: true });
  await rm(draft, { recursive: true, force: true });
  await store.download(remote, draft);
  return draft;
}

function announce({ local }: Route, { onEvent }: SendOptions): void {
  onEvent?.({ type: "progress", message: `Downloading ${path.basename(local)}` });
}

/** A run that is followed again may have brought some of it already. */
async function merge(draft: string, local: string): Promise<void> {
  if (!existsSync(local) || !statSync(draft).isDirectory()) return rename(draft, local);
  for (const name of await readdir(draft)) await merge(path.join(draft, name), path.join(local, name));
  await rm(draft, { recursive: true });
}
