// Nothing that a user has is removed until its replacement is whole.
import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { chmod, link, mkdir, open, realpath, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { systemCode } from "../errors.ts";
import { rename } from "./rename.ts";

/** What the driver keeps in an output folder while it fills it, and what a killed one leaves there. */
export const STAGING_FOLDER = ".featureloom.partial";

/** Readers see the old content or the new, never a part. A link is followed, and permissions are kept. */
export async function replaceFile(file: string, content: string | Uint8Array): Promise<void> {
  const earlier = statSync(file, { throwIfNoEntry: false });
  // Such as /dev/stdout.
  if (earlier && !earlier.isFile()) return writeFile(file, content);
  const target = earlier ? await realpath(file) : file;
  await withDraft(target, content, async (draft) => {
    if (earlier) await chmod(draft, earlier.mode);
    await rename(draft, target);
  });
}

/** The file appears whole or not at all. Fails with EEXIST rather than replace one. */
export function createFile(file: string, content: string | Uint8Array): Promise<void> {
  return withDraft(file, content, async (draft) => {
    try {
      await link(draft, file);
    } catch (error) {
      if (systemCode(error) === "EEXIST") throw error;
      // This disk has no hard links, so the name is taken first.
      await (await open(file, "wx")).close();
      await rename(draft, file);
    }
  });
}

/** Has `write` make a file or a folder, which then takes the place of `location`. Mirrors files/staging.py. */
export async function replaceOutput(
  location: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const out = existsSync(location) ? await realpath(location) : location;
  const work = path.join(path.dirname(out), `.${path.basename(out)}.partial`);
  const [draft, earlier] = [path.join(work, randomBytes(6).toString("hex")), path.join(work, "earlier")];
  const tidy = async (): Promise<void> => {
    if (existsSync(earlier) && !existsSync(out)) await rename(earlier, out);
    await rm(work, { recursive: true, force: true });
  };
  await tidy();
  await mkdir(work, { recursive: true });
  try {
    await write(draft);
    if (statSync(out, { throwIfNoEntry: false })?.isDirectory()) await rename(out, earlier);
    await rename(draft, out);
  } finally {
    await tidy();
  }
}

async function withDraft(
  file: string,
  content: string | Uint8Array,
  publish: (draft: string) => Promise<void>,
): Promise<void> {
  const draft = path.join(path.dirname(file), `.${randomBytes(6).toString("hex")}.partial`);
  try {
    await writeFile(draft, content);
    await publish(draft);
  } finally {
    await rm(draft, { force: true });
  }
}
