// The present state of local things that an entry can read. featureloom/store/fingerprints.py mirrors this.
import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import path from "node:path";
import { glob } from "tinyglobby";
import { isMissing } from "./files.ts";

export const ABSENT = "";

export function digest(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 32);
}

export function digestOf(value: unknown): string {
  return digest(JSON.stringify(value));
}

export async function codeFingerprint(file: string): Promise<string> {
  try {
    return digest(await readFile(file));
  } catch (error) {
    if (isMissing(error)) return ABSENT;
    throw error;
  }
}

export async function listingFingerprint(location: string): Promise<string> {
  const files = await filesUnder(location);
  return digest(files.map(({ name, size, modified }) => `${name}\t${size}\t${modified}`).join("\n"));
}

export interface ListedFile {
  /** Relative to what was listed; `.` for a single file. */
  name: string;
  size: number;
  /** Nanoseconds since 1970. */
  modified: bigint;
}

export async function filesUnder(location: string): Promise<ListedFile[]> {
  try {
    const isFolder = (await stat(location)).isDirectory();
    const names = isFolder ? await glob("**", { cwd: location, dot: true }) : ["."];
    return await Promise.all(
      names.sort().map(async (name) => {
        const { size, mtimeNs } = await stat(path.join(location, name), { bigint: true });
        return { name, size: Number(size), modified: mtimeNs };
      }),
    );
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}
