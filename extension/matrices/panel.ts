import * as vscode from "vscode";
import type { Project } from "../../runner/project/file/project.ts";
import type { MatrixReport } from "../../webview/matrix/messages.ts";
import { SinglePanel } from "../webviews/single-panel.ts";
import type { Wanted } from "./report.ts";

/** One panel, which shows an instance, and how it differs from another. */
export class MatrixPanel implements vscode.Disposable {
  private readonly panel: SinglePanel<{ root: string; report: MatrixReport }>;

  constructor(context: vscode.ExtensionContext) {
    this.panel = new SinglePanel(context, {
      viewType: "featureloom.matrix",
      page: "matrix",
      titleOf: ({ report }) => `${report.matrix}@${report.summary.instance}`,
      messageOf: ({ report }) => report,
      receive(message, { root, report: { matrix, summary } }) {
        const command = message === "apply" ? "featureloom.applyMatrix" : "featureloom.compareMatrix";
        void vscode.commands.executeCommand(command, { root, matrix, instance: summary.instance });
      },
    });
  }

  async show(project: Project, wanted: Wanted): Promise<void> {
    const { readReport } = await import("./report.ts");
    this.panel.show({ root: project.root, report: await readReport(project, wanted) });
  }

  dispose(): void {
    this.panel.dispose();
  }
}
