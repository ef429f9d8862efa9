import * as vscode from "vscode";
import { parseExtractors } from "../../runner/project/extractors/parse.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { SaveWatch } from "../jobs/save-watch.ts";
import { holdsExtractors } from "../projects/changes.ts";
import { type Projects, rootOf } from "../projects/projects.ts";
import { withoutBackticks } from "../wording.ts";
import { LargeData } from "./large-data.ts";
import { boundCommand, lens, withIcon } from "./lens.ts";
import { lookOf } from "./state.ts";

/** Filled in once it scrolls into view, so that Run never waits for the cache to be checked. */
class StateLens extends vscode.CodeLens {
  constructor(
    range: vscode.Range,
    readonly document: vscode.TextDocument,
    readonly subject: { root: string; extractor: string },
  ) {
    super(range);
  }
}

/** The common actions and the state above each extractor, from its text alone. */
export function showExtractorLenses(projects: Projects, jobs: Jobs, watch: SaveWatch): vscode.Disposable {
  const largeData = new LargeData();

  async function provideCodeLenses(document: vscode.TextDocument): Promise<vscode.CodeLens[]> {
    const root = rootOf(document.uri);
    if (root === undefined) return [];
    // Lenses that vanish explain nothing. These stay, and say that the project file has a mistake.
    const project = await projects.open(root).catch(() => undefined);
    if (project && !holdsExtractors(project, document.uri.fsPath)) return [];
    const offersSample = project !== undefined && (await largeData.isIn(project));
    return parseExtractors(document.getText()).flatMap(({ name, kind, line }) => {
      const { range } = document.lineAt(line - 1);
      const subject = { root, extractor: name };
      const onSave = watch.isOn(subject)
        ? lens(range, withIcon("check", "On Save"), "stopEvaluatingOnSave", subject)
        : lens(range, "On Save", "evaluateOnSave", subject);
      return [
        lens(range, "Run", "run", subject),
        ...(offersSample ? [lens(range, "Run on Sample", "runOnSample", subject)] : []),
        ...(kind === "feature" ? [lens(range, "Evaluate", "evaluate", subject), onSave] : []),
        lens(range, "Debug", "debug", subject),
        lens(range, "More…", "more", subject),
        jobs.on(subject).length > 0
          ? lens(range, withIcon("debug-stop", "Stop"), "stop", subject)
          : new StateLens(range, document, subject),
      ];
    });
  }

  async function resolveCodeLens(unresolved: vscode.CodeLens): Promise<vscode.CodeLens> {
    if (unresolved instanceof StateLens) unresolved.command = await stateOf(projects, unresolved);
    return unresolved;
  }

  const onDidChangeCodeLenses: vscode.Event<void> = (listener) =>
    vscode.Disposable.from(
      projects.onDidChange(listener),
      jobs.onDidChange(() => void listener()),
      watch.onDidChange(listener),
    );
  return vscode.languages.registerCodeLensProvider(
    { scheme: "file", language: "python" },
    { provideCodeLenses, resolveCodeLens, onDidChangeCodeLenses },
  );
}

async function stateOf(projects: Projects, { document, subject }: StateLens): Promise<vscode.Command> {
  const { extractors, problem } = await projects.snapshot(subject.root);
  if (problem) {
    const title = withIcon("error", "mistake in the project");
    return {
      title,
      tooltip: withoutBackticks(problem.message),
      command: boundCommand("openProjectFile", subject),
    };
  }
  const listed = extractors.find(({ name }) => name === subject.extractor);
  if (!listed || document.isDirty) return { title: "not saved", command: "" };
  const { icon, text, tooltip } = lookOf(listed);
  const run = (
    listed.failure ??
    listed.leaks[0] ??
    listed.lastVerdict ??
    (listed.state === "stale" ? null : listed.outdatedVerdict)
  )?.run;
  const command =
    run === undefined
      ? boundCommand("preview", subject)
      : boundCommand("showRun", { root: subject.root, run });
  return { title: withIcon(icon, text), tooltip, command };
}
