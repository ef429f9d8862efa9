import * as vscode from "vscode";
import type { FromMetricsPage, Report, ToMetricsPage } from "../../webview/metrics/messages.ts";
import { loadPage } from "../webviews/page.ts";

/** One panel, which shows the latest verdict, or the runs that were chosen. */
export class MetricsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { root: string; content: ToMetricsPage } | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** The cursor stays in the code, for the next edit. */
  show(root: string, content: ToMetricsPage): void {
    this.shown = { root, content };
    this.panel ??= this.create();
    this.panel.title = content.title;
    this.panel.reveal(undefined, true);
    this.post();
  }

  /** Redraws a run, unless the user has turned to something else. */
  update(report: Report): void {
    if (this.shown?.content.kind !== "run" || this.shown.content.run !== report.run) return;
    this.shown.content = report;
    this.post();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private post(): void {
    void this.panel?.webview.postMessage(this.shown?.content);
  }

  private create(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Two, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel("featureloom.metrics", "", place, {
      enableFindWidget: true,
    });
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.onDidReceiveMessage((message: FromMetricsPage) => {
      // A hidden page is unloaded, and asks again when it comes back.
      if (message.type === "ready") this.post();
      else {
        const { command, ...subject } = message.action;
        void vscode.commands.executeCommand(`featureloom.${command}`, { ...subject, root: this.shown?.root });
      }
    });
    loadPage(panel.webview, this.extensionUri, "metrics");
    return panel;
  }
}
