import { readFileSync } from "node:fs";
import { installedPath } from "../runner/base/system/installation.ts";

/** Options for Java that sees only a few rows. */
export const QUICK_JAVA =
  readFileSync(installedPath("test", "quick-java.txt"), "utf8").match(/^-.*/gm)?.join(" ") ?? "";

/** Suites share the cores, so threads that help one process only wait, and spin while they do. */
export const QUICK_ENV = {
  JAVA_TOOL_OPTIONS: `${QUICK_JAVA} -XX:+UseSerialGC -XX:InitialRAMPercentage=6`,
  OMP_WAIT_POLICY: "passive",
  // A test leaves nothing running.
  FEATURELOOM_WARM: "0",
};
