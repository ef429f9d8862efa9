// The drivers that stay, as one file each in a folder that only their user can open.
import { link, mkdir, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import * as z from "zod";
import { systemCode } from "../../base/errors.ts";
import { removeScratch } from "../../base/system/scratch.ts";
import { cachePath, fingerprint } from "../toolchain/cache.ts";

export const listingSchema = z.object({
  version: z.literal(1),
  /** Differs for any two drivers that could answer a request differently. */
  key: z.string(),
  /** A socket or a named pipe. */
  address: z.string(),
  pid: z.int(),
  project: z.string(),
  target: z.string(),
  startedBy: z.enum(["command", "editor"]),
  /** Temporary folders, which a keeper that is killed cannot remove. */
  folders: z.array(z.string()),
});

export type Listing = z.infer<typeof listingSchema>;

/** Users and machines may share a cache. */
function folder(): string {
  return cachePath("drivers", fingerprint(os.hostname(), String(process.getuid?.() ?? os.homedir())));
}

function fileOf(key: string): string {
  return path.join(folder(), `${key}.json`);
}

/** Makes the folder. False if it cannot be made, or if someone else could put a listing there. */
export async function openRegistry(): Promise<boolean> {
  try {
    await mkdir(path.dirname(folder()), { recursive: true });
    await mkdir(folder(), { recursive: true, mode: 0o700 });
  } catch {
    return false;
  }
  return isPrivate();
}

async function isPrivate(): Promise<boolean> {
  const found = await stat(folder()).catch(() => undefined);
  // On Windows the folder has the rights of the user's profile.
  return !!found && (!process.getuid || (found.uid === process.getuid() && (found.mode & 0o077) === 0));
}

/** Of two keepers that start at once, only one gets true. */
export async function claim(listing: Listing): Promise<boolean> {
  const draft = `${fileOf(listing.key)}.${process.pid}`;
  await writeFile(draft, JSON.stringify(listing));
  try {
    await link(draft, fileOf(listing.key));
    return true;
  } catch (error) {
    if (systemCode(error) === "EEXIST") return false;
    throw error;
  } finally {
    await rm(draft);
  }
}

export async function listingOf(key: string): Promise<Listing | undefined> {
  const text = await readFile(fileOf(key), "utf8").catch(() => undefined);
  if (text === undefined) return undefined;
  try {
    return listingSchema.safeParse(JSON.parse(text)).data;
  } catch {
    // A power cut can leave the file empty, and it would keep every keeper from its claim.
    await rm(fileOf(key), { force: true });
    return undefined;
  }
}

export async function listings(): Promise<Listing[]> {
  const names = (await isPrivate()) ? await readdir(folder()) : [];
  const keys = names.filter((name) => name.endsWith(".json")).map((name) => path.basename(name, ".json"));
  return (await Promise.all(keys.map(listingOf))).flatMap((listing) => listing ?? []);
}

export async function isListed({ key, address }: Listing): Promise<boolean> {
  return (await listingOf(key))?.address === address;
}

/** Leaves alone a successor under the same key. */
export async function unlist(listing: Listing): Promise<void> {
  if (await isListed(listing)) await rm(fileOf(listing.key), { force: true });
}

export async function removeRemains(listing: Listing): Promise<void> {
  await unlist(listing);
  await Promise.all(listing.folders.map(removeScratch));
}
