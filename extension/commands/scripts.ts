import * as vscode from "vscode";
import { UsageError } from "../../runner/base/errors.ts";
import { maskedPlan, planAsCommand } from "../../runner/operations/launch-plan.ts";
import { planShell } from "../../runner/operations/shell.ts";
import { planSubmit, submit } from "../../runner/operations/submit.ts";
import { projectRelative } from "../../runner/base/locations.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { Secrets } from "../../runner/project/file/secrets.ts";
import { askText, choose } from "../ask.ts";
import { chooseExperiment } from "./choices.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";
import { copyCommandLine } from "../launching/clipboard.ts";
import { runInTerminal } from "../launching/terminal.ts";
import { splitWords } from "../launching/words.ts";

export async function openShell({ projects }: Services, project: Project, subject: Subject): Promise<void> {
  const experiment = await shellExperiment(project, subject);
  const chosen = { target: project.target.name, experiment, marker: projects.marker(project.root) };
  const options = Object.entries(chosen).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : []));
  await runInTerminal(`pyspark on ${project.target.name}`, project.root, ["shell", ...options]);
}

/** What the script prints goes to the output channel. */
export async function submitScript(
  { jobs, output }: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const script = requireScript(subject);
  const task = { root: project.root, title: `submit ${projectRelative(project.root, script)}` };
  await jobs.run(project, task, (context) => {
    output.show(true);
    return submit(context, { script, args: subject.args });
  });
  output.appendLine(`── ${task.title} succeeded`);
}

export async function submitWithArguments(
  services: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const file = requireScript(subject);
  const line = await askText({ prompt: "The script's arguments. Put quotes around one that has spaces." });
  await submitScript(services, project, { file, args: splitWords(line) });
}

/** The `spark-submit` line for the script, or the `pyspark` line where no script is meant. */
export async function copyCommand({ jobs }: Services, project: Project, subject: Subject): Promise<void> {
  const open = scriptOf(subject);
  const shell = { label: "pyspark", description: undefined };
  const { description: script } =
    subject.file === undefined && open !== undefined
      ? await choose("Which command?", [{ label: "spark-submit", description: open }, shell])
      : { description: open };
  const experiment = script === undefined ? await shellExperiment(project, subject) : undefined;
  const plan = await jobs.run(project, { root: project.root, title: "dry run" }, (context) =>
    script === undefined ? planShell(context, { experiment }) : planSubmit(context, { script }),
  );
  const masked = maskedPlan(plan, new Secrets(project.target));
  await copyCommandLine(planAsCommand(plan), planAsCommand(masked), plan.problems);
}

async function shellExperiment(project: Project, { experiment }: Subject): Promise<string | undefined> {
  if (experiment !== undefined || Object.keys(project.experiments).length === 0) return experiment;
  return chooseExperiment(project, "Whose rows and features should the prompt have?");
}

function scriptOf({ file }: Subject): string | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return (
    file ?? (document?.languageId === "python" && !document.isUntitled ? document.uri.fsPath : undefined)
  );
}

function requireScript(subject: Subject): string {
  const script = scriptOf(subject);
  if (script === undefined) throw new UsageError("no-script", "Open the saved Python script to submit.");
  return script;
}
