import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { resolveLocation } from "../../runner/base/locations.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { findModel } from "../../runner/operations/request/trained-model.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { checkSentence, contentsLines } from "../../runner/project/runs/report/bundle.ts";
import { answered, askText } from "../ask.ts";
import type { Subject } from "../subject.ts";
import { chooseExperiment } from "./choices.ts";
import type { Services } from "./services.ts";
import { announceWritten, showWarnings } from "../notify.ts";

/** Bundles the model of a run, else the experiment's latest. */
export async function bundleModel({ jobs }: Services, project: Project, subject: Subject): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  // Before any question, which would be in vain without a model.
  const { id: run } = await findModel(project, { experiment, run: subject.run });
  const typed = await askText({
    prompt: "Where to write the bundle: a folder, or a Hadoop URL",
    value: `bundles/${experiment}`,
    validateInput: (text) => (text.trim() ? undefined : "Name a folder."),
  });
  const out = resolveLocation(project.root, typed.trim());
  const overwrite = existsSync(path.join(out, "bundle.json"));
  if (overwrite) {
    await answered(
      vscode.window.showWarningMessage(`Replace the bundle in ${typed}?`, { modal: true }, "Replace"),
    );
  }
  const task = { root: project.root, title: `bundle ${experiment}` };
  const result = await jobs.run(project, task, (context) =>
    bundle(context, { experiment, run, out, overwrite }),
  );
  showWarnings(result.warnings);
  const held = `Training data in it: ${contentsLines(result).join("; ")}.`;
  announceWritten(`Bundled in ${typed}. ${checkSentence(result)} ${held}`, out);
}
