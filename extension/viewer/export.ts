import { basename, dirname, extname, join, parse } from "node:path";
import * as vscode from "vscode";
import type { ExportFormat } from "../../runner/data/table/shapes.ts";
import type { TableSpec } from "../../runner/data/table/table.ts";
import { counted } from "../../runner/base/counts.ts";
import { toFailure, UsageError } from "../../runner/base/errors.ts";
import { announceWritten, notify } from "../notify.ts";

const FORMATS: Partial<Record<string, ExportFormat>> = { ".parquet": "parquet", ".csv": "csv" };

/** Asks where to export, and writes the format that the chosen name ends in. */
export async function exportView(
  { path, features }: TableSpec,
  write: (target: { file: string; format: ExportFormat }) => Promise<number>,
): Promise<void> {
  // Features lie in the store, which is no place for the user's files.
  const folder = (features && vscode.workspace.workspaceFolders?.[0]?.uri.fsPath) ?? dirname(path);
  const chosen = await vscode.window.showSaveDialog({
    title: "Export as .parquet or .csv",
    defaultUri: vscode.Uri.file(join(folder, `${features ? "features" : parse(path).name}-export.parquet`)),
    filters: { "Parquet or CSV": ["parquet", "csv"] },
  });
  if (!chosen) return;
  const file = chosen.fsPath;
  const format = FORMATS[extname(file).toLowerCase()];
  if (!format) throw new UsageError("bad-export", "End the file's name in .parquet or .csv.");
  const exportAs = async (chosenFormat: ExportFormat): Promise<void> => {
    const guarded = await write({ file, format: chosenFormat });
    const open = { Open: () => vscode.commands.executeCommand("featureloom.openData", chosen) };
    if (guarded === 0) {
      announceWritten(`Exported ${basename(file)}.`, file, open);
      return;
    }
    const change = `${counted(guarded, "value")} got an apostrophe in front, so that a spreadsheet runs no formula.`;
    const exactly = (): unknown =>
      exportAs("exact-csv").catch((error: unknown) => notify("error", toFailure(error).message));
    announceWritten(`Exported ${basename(file)}. ${change}`, file, { "Export Exactly": exactly, ...open });
  };
  await exportAs(format);
}
