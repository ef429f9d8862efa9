import * as vscode from "vscode";
import type { FromMetricsPage, Report, ToMetricsPage } from "../../webview/metrics/messages.ts";
import { SinglePanel } from "../webviews/single-panel.ts";

interface Shown {
  root: string;
  content: ToMetricsPage;
}

/** A panel for reports: one shows the latest verdict or a comparison, and another a board. */
export class MetricsPanel implements vscode.Disposable {
  private readonly panel: SinglePanel<Shown>;

  constructor(context: vscode.ExtensionContext, viewType: string) {
    this.panel = new SinglePanel<Shown>(context, {
      viewType,
      page: "metrics",
      titleOf: ({ content }) => content.title,
      messageOf: ({ content }) => content,
      receive(message, { root, content }) {
        const { command, ...subject } = (message as Exclude<FromMetricsPage, "ready">).action;
        void vscode.commands.executeCommand(`featureloom.${command}`, { ...subject, root, page: content });
      },
      // What was under way when the window closed has ended since.
      restored({ root, content }) {
        if (content.kind === "run")
          void vscode.commands.executeCommand("featureloom.showRun", { root, run: content.run });
        if (content.kind === "board")
          void vscode.commands.executeCommand("featureloom.board", { root, experiment: content.experiment });
      },
    });
  }

  /** Undefined while the panel is closed. */
  get shown(): Shown | undefined {
    return this.panel.shown;
  }

  /** With `inPlace`, it only replaces an earlier answer to the same question, and stays behind other tabs. */
  show(root: string, content: ToMetricsPage, { inPlace = false } = {}): void {
    if (inPlace && (this.shown?.root !== root || this.shown.content.title !== content.title)) return;
    this.panel.show({ root, content }, { inPlace });
  }

  /** Redraws a run, unless the user has turned to something else. */
  update(report: Report): void {
    const { root, content } = this.shown ?? {};
    if (root !== undefined && content?.kind === "run" && content.run === report.run)
      this.panel.show({ root, content: report }, { inPlace: true });
  }

  dispose(): void {
    this.panel.dispose();
  }
}
