import * as vscode from "vscode";
import { rootOf } from "../projects/projects.ts";
import { COMMANDS } from "./names.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";

const DOUBLE_CLICK_MS = 1000;

/** Gives each command its subject, and reports its failure. A double click counts once. */
export function registerCommands(services: Services): vscode.Disposable[] {
  /** When each of the calls that are under way began. */
  const begun = new Map<string, number>();
  return COMMANDS.map((name) =>
    vscode.commands.registerCommand(
      `featureloom.${name}`,
      async (given?: Subject | vscode.Uri | null, selection?: unknown) => {
        const subject = subjectOf(given, selection);
        const call = callOf(name, subject);
        if (Date.now() - (begun.get(call) ?? 0) < DOUBLE_CLICK_MS) return;
        begun.set(call, Date.now());
        // The user may move to another project while this one runs.
        const root = subject.root ?? (await services.projects.current());
        try {
          const { commandTable } = await import("./table.ts");
          await commandTable(services)[name]({ ...subject, root });
        } catch (error) {
          await services.failures.report(error, root);
        } finally {
          begun.delete(call);
        }
      },
    ),
  );
}

function callOf(name: string, subject: Subject): string {
  const { root, extractor, experiment, dataset, matrix, run, file, runnable, suggestion, add, drop, job } =
    subject;
  const others = [runnable?.name, suggestion?.name, add, drop, job?.startedAt];
  return JSON.stringify([name, root, extractor, experiment, dataset, matrix, run, file, others]);
}

/** A button in an editor's title bar passes its file. The sidebar passes a row, then all the selected rows. */
function subjectOf(given: Subject | vscode.Uri | null | undefined, selection: unknown): Subject {
  if (given instanceof vscode.Uri) return { file: given.fsPath, root: rootOf(given) };
  if (!Array.isArray(selection)) return given ?? {};
  // A row that is being redrawn comes as undefined.
  return { ...given, runs: selection.flatMap((row?: Subject) => row?.run ?? []) };
}
