// The installed Python packages, as an entry depends on them. featureloom/store/packages.py mirrors this.
import { existsSync } from "node:fs";
import path from "node:path";
import { children } from "./files.ts";
import { ABSENT, codeFingerprint } from "./fingerprints.ts";

export interface Packages {
  stillHas(listed: string): boolean;
  presence(stem: string): string;
}

export async function packagesIn(folders: string): Promise<Packages> {
  const listings = await Promise.all(
    folders
      .split(path.delimiter)
      .map(async (folder) => (await children(folder)).map((name) => ({ folder, name }))),
  );
  const stems = new Set(listings.flat().map(({ name }) => name.split(/[-.]/)[0]?.toLowerCase()));
  const packages = listings.flat().filter(({ name }) => name.endsWith(".dist-info"));
  const versions = new Set(await Promise.all(packages.map((it) => versionOf(path.join(it.folder, it.name)))));
  return {
    stillHas: (listed) => listed.split(",").every((it) => it === "" || versions.has(it)),
    presence: (stem) => (stems.has(stem) ? "installed" : ABSENT),
  };
}

async function versionOf(folder: string): Promise<string> {
  const isDirect = existsSync(path.join(folder, "direct_url.json"));
  const record = isDirect ? await codeFingerprint(path.join(folder, "RECORD")) : ABSENT;
  return `${path.basename(folder)} ${record}`.trimEnd();
}
