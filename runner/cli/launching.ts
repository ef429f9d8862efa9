// What `shell` and `submit` share.
import type { Command } from "commander";
import { maskedPlan, planAsCommand, type LaunchPlan } from "../operations/launch-plan.ts";
import type { Secrets } from "../project/file/secrets.ts";
import { projectCommand, type ProjectOptions } from "./action.ts";
import type { Output } from "./output.ts";

export interface LaunchingOptions extends ProjectOptions {
  dryRun?: boolean;
  showSecrets?: boolean;
}

export function launchingCommand(name: string, summary: string): Command {
  return projectCommand(name, summary)
    .option("--dry-run", "print the command, and start nothing")
    .option("--show-secrets", "with --dry-run, leave passwords and keys unmasked");
}

export function showPlan(
  output: Output,
  exact: LaunchPlan,
  secrets: Secrets,
  options: LaunchingOptions,
): void {
  const plan = options.showSecrets ? exact : maskedPlan(exact, secrets);
  if (planAsCommand(plan) !== planAsCommand(exact))
    output.note("Secrets are masked. --show-secrets shows them.");
  if (!output.json) for (const problem of plan.problems) output.note(`warning: ${problem}`);
  output.result(plan, planAsCommand);
}
