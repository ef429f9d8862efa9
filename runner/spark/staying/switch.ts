import { UsageError } from "../../base/errors.ts";

/** Off on a build server, which expects a command to leave nothing behind. */
export function staysWarm(): boolean {
  const { FEATURELOOM_WARM, CI } = process.env;
  if (FEATURELOOM_WARM === "0" || FEATURELOOM_WARM === "1") return FEATURELOOM_WARM === "1";
  if (FEATURELOOM_WARM) throw new UsageError("usage", "Set FEATURELOOM_WARM to 0 or 1, or unset it.");
  return !CI;
}
