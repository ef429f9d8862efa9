import * as vscode from "vscode";
import { loadPage } from "./page.ts";

export interface PanelKind<Shown> {
  viewType: string;
  /** The folder under `webview/`. The page says "ready" when it wants its content. */
  page: string;
  titleOf: (shown: Shown) => string;
  messageOf: (shown: Shown) => unknown;
  receive: (message: unknown, shown: Shown) => void;
  /** Called when the panel is back after the window was reloaded. */
  restored?: (shown: Shown) => void;
}

/** A tab of which there is at most one. It opens beside the code, and outlasts a reload of the window. */
export class SinglePanel<Shown> implements vscode.Disposable {
  shown: Shown | undefined;
  private panel: vscode.WebviewPanel | undefined;
  private readonly serializer: vscode.Disposable;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly kind: PanelKind<Shown>,
  ) {
    this.serializer = vscode.window.registerWebviewPanelSerializer(kind.viewType, {
      deserializeWebviewPanel: (panel) => {
        this.restore(panel);
        return Promise.resolve();
      },
    });
  }

  /** The cursor stays in the code, for the next edit. */
  show(shown: Shown, { inPlace = false } = {}): void {
    const { viewType, titleOf, messageOf } = this.kind;
    this.shown = shown;
    void this.context.workspaceState.update(this.key, shown);
    const place = { viewColumn: vscode.ViewColumn.Two, preserveFocus: true };
    this.panel ??= this.attach(
      vscode.window.createWebviewPanel(viewType, "", place, { enableFindWidget: true }),
    );
    this.panel.title = titleOf(shown);
    if (!inPlace) this.panel.reveal(undefined, true);
    void this.panel.webview.postMessage(messageOf(shown));
  }

  /** The tab is left open, for the editor to bring back. */
  dispose(): void {
    this.serializer.dispose();
  }

  /** Another release may have another page. */
  private get key(): string {
    return `${this.kind.viewType}:${this.context.extensionUri.fsPath}`;
  }

  private restore(panel: vscode.WebviewPanel): void {
    const kept = this.context.workspaceState.get<Shown>(this.key);
    // A tab that lay hidden comes back only when it is chosen, and a new one may have opened by then.
    if (this.panel || kept === undefined) {
      panel.dispose();
      return;
    }
    this.shown = kept;
    this.panel = this.attach(panel);
    this.kind.restored?.(kept);
  }

  private attach(panel: vscode.WebviewPanel): vscode.WebviewPanel {
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
    panel.webview.onDidReceiveMessage((message: unknown) => {
      if (this.shown === undefined) return;
      // A hidden page is unloaded, and asks again when it comes back.
      if (message === "ready") void panel.webview.postMessage(this.kind.messageOf(this.shown));
      else this.kind.receive(message, this.shown);
    });
    loadPage(panel.webview, this.context.extensionUri, this.kind.page);
    return panel;
  }
}
