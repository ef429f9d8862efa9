import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { BINDING, readManifest } from "./stage.ts";

const PREFACE = `Featureloom includes the packages below, each under its own licence.
Python's packages, Spark and Java are not included: they are installed on first use, with their licences.`;

/** The licence of each package that one of the bundled `files` belongs to. */
export async function thirdPartyNotices(files: string[]): Promise<string> {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const notices = await Promise.all(
    [...new Set([...folders, `node_modules/${BINDING}`])].sort().map(noticeOf),
  );
  return [PREFACE, ...notices].join(`\n\n${"=".repeat(80)}\n\n`) + "\n";
}

async function noticeOf(folder: string): Promise<string> {
  const { name, version, license } = await readManifest(folder);
  const files = (await readdir(folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && license === undefined) throw new Error(`${name} states no licence.`);
  const texts = await Promise.all(files.map((file) => readFile(path.join(folder, file), "utf8")));
  return [`${name} ${version} (${license ?? "see below"})`, ...texts.map((text) => text.trim())].join("\n\n");
}
