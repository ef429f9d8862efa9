import { existsSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import type { DatasetOptions } from "../../runner/data/formats/formats.ts";
import type { TableSpec } from "../../runner/data/table/table.ts";
import type { Extraction } from "../../runner/contract/results.ts";
import type { Whereabouts } from "../../webview/data/messages.ts";
import { choose } from "../ask.ts";
import type { DataPanel } from "./panel.ts";

type ExtractorReport = Extraction["extractors"][number];

export interface Viewer {
  /** `path` is an absolute file, folder or glob. */
  showData(data: { title: string; path: string; options?: DatasetOptions; beside?: boolean }): Promise<void>;
  /** Extractors' columns beside the rows of `source`, or the tables of an auxiliary. */
  showFeatures(run: { title: string; source: string; features: ExtractorReport[] }): Promise<void>;
}

/** The first opens Parquet and Arrow on a click. The second is offered for text under "Open With". */
const EDITORS = ["featureloom.data", "featureloom.textData"];
/** A hidden tab keeps its place, sort and filters. */
const KEEP_ALIVE = { retainContextWhenHidden: true };

export function registerViewer({ extensionUri, subscriptions }: vscode.ExtensionContext): Viewer {
  const tabs = new Map<string, DataPanel>();

  /** Data that is shown under the same `key` again takes over its tab. */
  async function show(
    key: string,
    title: string,
    spec: TableSpec,
    beside = spec.features !== undefined,
  ): Promise<void> {
    const { DataPanel } = await import("./panel.ts");
    // What opens beside the code leaves the cursor there.
    const preserveFocus = beside;
    const open = tabs.get(key);
    if (open) {
      open.replace(spec);
      open.panel.reveal(undefined, preserveFocus);
      return;
    }
    const viewColumn = beside ? vscode.ViewColumn.Two : vscode.ViewColumn.Active;
    const panel = vscode.window.createWebviewPanel(
      "featureloom.table",
      title,
      { viewColumn, preserveFocus },
      KEEP_ALIVE,
    );
    keep(key, new DataPanel(panel, extensionUri, spec, key));
  }

  function keep(key: string, tab: DataPanel): void {
    tabs.set(key, tab);
    tab.panel.onDidDispose(() => tabs.delete(key));
  }

  const serializer: vscode.WebviewPanelSerializer<Whereabouts | undefined> = {
    async deserializeWebviewPanel(panel, kept) {
      const { DataPanel } = await import("./panel.ts");
      if (kept?.key === undefined || tabs.has(kept.key)) panel.dispose();
      else keep(kept.key, new DataPanel(panel, extensionUri, kept.spec, kept.key));
    },
  };

  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    async resolveCustomEditor({ uri }, panel) {
      // The path of an older version in a diff would name today's file.
      if (uri.scheme !== "file")
        throw new Error("Only files on disk can be viewed. Save a copy, and open that.");
      const { DataPanel } = await import("./panel.ts");
      new DataPanel(panel, extensionUri, { path: uri.fsPath });
    },
  };
  subscriptions.push(
    ...EDITORS.map((id) =>
      vscode.window.registerCustomEditorProvider(id, provider, { webviewOptions: KEEP_ALIVE }),
    ),
    vscode.window.registerWebviewPanelSerializer("featureloom.table", serializer),
    // The tabs stay open, for the editor to bring back.
    { dispose: () => tabs.forEach((tab) => tab.release()) },
  );

  return {
    showData: ({ title, path, options, beside }) => show(path, title, { path, options }, beside),
    async showFeatures({ title, source, features }) {
      const auxiliaries = features.filter(({ path }) => existsSync(join(path, "table-0")));
      const folders = features.filter((report) => !auxiliaries.includes(report)).map(({ path }) => path);
      if (auxiliaries.length === 0 || folders.length > 0) {
        await show(title, title, { path: source, features: folders });
        return;
      }
      const table = await pickTable(auxiliaries);
      if (table) await show(table.label, table.label, { path: table.path });
    },
  };
}

async function pickTable(
  auxiliaries: ExtractorReport[],
): Promise<{ label: string; path: string } | undefined> {
  const tables = auxiliaries.flatMap(({ name, columns: keys, path }) =>
    keys.map((key, at) => ({ label: `${name}: ${key}`, path: join(path, `table-${at}`) })),
  );
  return tables.length > 1 ? choose("Which table?", tables) : tables[0];
}
