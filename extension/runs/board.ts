import { isDeepStrictEqual } from "node:util";
import type * as vscode from "vscode";
import type { Project } from "../../runner/project/file/project.ts";
import type { BoardPage } from "../../webview/metrics/messages.ts";
import type { MetricsPanel } from "../metrics/panel.ts";
import type { Projects } from "../projects/projects.ts";
import { adoptionIn } from "./results.ts";

export async function boardPage(project: Project, experiment: string): Promise<BoardPage> {
  const { readBoard } = await import("../../runner/operations/board.ts");
  const board = await readBoard(project, experiment);
  const adoption = await adoptionIn(project, experiment);
  return {
    kind: "board",
    title: `Board of ${experiment}`,
    details: [`on ${project.target.name}`],
    ...board,
    adoption,
  };
}

/** Redraws the open board whenever an edit or a run has changed it. */
export function keepBoardCurrent(projects: Projects, panel: MetricsPanel): vscode.Disposable {
  let latest = 0;
  async function redraw(): Promise<void> {
    const [turn, shown] = [++latest, panel.shown];
    if (shown?.content.kind !== "board") return;
    const page = await boardPage(await projects.open(shown.root), shown.content.experiment);
    if (turn === latest && panel.shown === shown && !isDeepStrictEqual(page, shown.content))
      panel.show(shown.root, page, { inPlace: true });
  }
  // While the project file has a mistake, which is underlined, the board stays as it was.
  return projects.onDidChange(() => redraw().catch(() => undefined));
}
