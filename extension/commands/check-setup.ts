import * as vscode from "vscode";
import type { Project } from "../../runner/project/file/project.ts";
import { describeDrivers, stayingDrivers } from "../../runner/spark/staying/drivers.ts";
import { diagnoseTarget, setUpTarget } from "../../runner/spark/targets/readiness.ts";
import { describeChoices } from "../../runner/spark/toolchain/diagnosis.ts";
import { withNotification } from "../jobs/notification.ts";
import { settings } from "../settings.ts";
import { requireTrust } from "../trust.ts";
import { notificationText } from "../wording.ts";

/** Says which Python, Spark and Java a run would use, and offers to install what is missing. */
export async function checkSetup(project: Project | undefined, output: vscode.OutputChannel): Promise<void> {
  requireTrust();
  const diagnosis = await diagnoseTarget(project, settings);
  const messages = diagnosis.problems.map(({ message }) => message);
  const drivers = describeDrivers(await stayingDrivers());
  output.appendLine(["\n── Set-up", describeChoices(diagnosis), drivers, ...messages].join("\n"));
  output.show(true);

  const fault = diagnosis.problems.find(({ code }) => code !== "not-installed");
  if (fault) return void vscode.window.showErrorMessage(notificationText(fault.message));
  if (messages.length === 0)
    return void vscode.window.showInformationMessage("Python, Spark and Java are ready.");

  const offer = "Some tools are not installed yet. The first run installs them, or you can do it now.";
  if (!(await vscode.window.showInformationMessage(offer, "Install"))) return;
  await withNotification("Setting up", (options) => setUpTarget(project, options, settings));
  await checkSetup(project, output);
}
