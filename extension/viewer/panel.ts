import * as vscode from "vscode";
import type { TableSpec } from "../../runner/data/table/table.ts";
import type { Answers } from "../../runner/data/viewing/questions.ts";
import { Viewing } from "../../runner/data/viewing/viewing.ts";
import { toFailure } from "../../runner/base/errors.ts";
import type { Requests, ToExtension, ToPage } from "../../webview/data/messages.ts";
import { loadPage } from "../webviews/page.ts";
import { inEditorsWords } from "../wording.ts";
import { exportView } from "./export.ts";
import { askHowToRead } from "./read-as.ts";

const TEXT_PROBLEMS = ["unreadable-data", "bad-option"];

/** Connects one editor tab to its data, until the tab is closed. */
export class DataPanel {
  private viewing: Viewing;
  private readonly running = new Map<number, AbortController>();
  private isOpen = true;

  constructor(
    readonly panel: vscode.WebviewPanel,
    extensionUri: vscode.Uri,
    private spec: TableSpec,
    private readonly key?: string,
  ) {
    this.viewing = this.view();
    panel.webview.onDidReceiveMessage((message: ToExtension) => this.receive(message));
    panel.onDidDispose(() => this.release());
    loadPage(panel.webview, extensionUri, "data");
  }

  release(): void {
    if (this.isOpen) void this.viewing.close();
    this.isOpen = false;
  }

  /** Shows other data, keeping whatever sort and filters still apply. */
  replace(spec: TableSpec): void {
    if (JSON.stringify(spec) === JSON.stringify(this.spec)) return;
    void this.viewing.close();
    this.spec = spec;
    this.viewing = this.view();
    this.post({ type: "changed" });
  }

  private view(): Viewing {
    return new Viewing(this.spec, () => this.post({ type: "changed" }));
  }

  private async receive(message: ToExtension): Promise<void> {
    const { id } = message;
    if (message.type === "cancel") return this.running.get(id)?.abort();
    const stop = new AbortController();
    this.running.set(id, stop);
    try {
      const value = await this.answers()[message.name](message.asked as never, stop.signal);
      this.post({ type: "answer", id, value });
    } catch (error) {
      const { code, message: text } = toFailure(error).problem;
      const mayBeMisread = TEXT_PROBLEMS.includes(code) && (await this.viewing.mayBeText());
      this.post({
        type: "failure",
        id,
        code: mayBeMisread ? "misread" : code,
        message: inEditorsWords(text),
      });
    } finally {
      this.running.delete(id);
    }
  }

  private answers(): Answers<Requests> {
    const { viewing, spec } = this;
    return {
      ...viewing.answers,
      copy: async (area, signal) =>
        vscode.env.clipboard.writeText(await viewing.copy(area, area.withHeader, signal)),
      export: (asked, signal) => exportView(spec, (target) => viewing.export(asked, target, signal)),
      whereabouts: () => Promise.resolve({ key: this.key, spec }),
      readAs: async () => {
        const options = await askHowToRead(spec.options ?? {});
        if (options) this.replace({ ...spec, options });
      },
      openFolder: async (_, signal) => {
        const { partOf } = await viewing.answers.describe({ view: {} }, signal);
        if (partOf) await vscode.commands.executeCommand("featureloom.openData", vscode.Uri.file(partOf));
      },
    };
  }

  private post(message: ToPage): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }
}
