import { readFileSync } from "node:fs";
import { installedPath } from "../runner/system/installation.ts";

/** Options for Java that sees only a few rows. */
export const QUICK_JAVA =
  readFileSync(installedPath("test", "quick-java.txt"), "utf8").match(/^-.*/gm)?.join(" ") ?? "";
