import * as vscode from "vscode";
import type { FromMetricsPage, Report } from "../../webview/metrics/messages.ts";
import { loadPage } from "../webviews/page.ts";

/** One panel, which shows the latest verdict or the run that was chosen. */
export class MetricsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private content: { root: string; report: Report } | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  /** The cursor stays in the code, for the next edit. */
  show(root: string, report: Report): void {
    this.content = { root, report };
    this.panel ??= this.create();
    this.panel.title = report.title;
    this.panel.reveal(undefined, true);
    void this.panel.webview.postMessage(report);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Two, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel("featureloom.metrics", "", place, {
      enableFindWidget: true,
    });
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.onDidReceiveMessage((message: FromMetricsPage) => this.receive(message));
    loadPage(panel.webview, this.extensionUri, "metrics");
    return panel;
  }

  private receive(message: FromMetricsPage): void {
    if (!this.content) return;
    // A hidden page is unloaded, and asks again when it comes back.
    if (message.type === "ready") return void this.panel?.webview.postMessage(this.content.report);
    const subject = { root: this.content.root, run: this.content.report.run };
    void vscode.commands.executeCommand(`featureloom.${message.action}`, subject);
  }
}
