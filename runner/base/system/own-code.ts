// A correction must reach results that are cached, but a release that leaves their code alone need not.
import { readFileSync } from "node:fs";
import { installedPath } from "./installation.ts";

/** The build writes a digest of the runner's code that decides what a dataset holds. */
export const READING_CODE = "reading-code.txt";

let reading: string | undefined;

export function readingCode(): string {
  return (reading ??= readFileSync(installedPath("dist", READING_CODE), "utf8"));
}
