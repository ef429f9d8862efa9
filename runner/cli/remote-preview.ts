import { UsageError } from "../base/errors.ts";
import {
  previewRemote,
  type RemotePreview,
  type RemotePreviewOptions,
} from "../operations/remote-preview.ts";
import type { ProjectOptions, Terminal } from "./action.ts";
import { showingWarnings, withSpark } from "./spark.ts";

/** Has Spark select the rows. What only DuckDB does would then see too few of them, and so is refused. */
export function fetchPreview(
  terminal: Terminal,
  options: ProjectOptions & { search?: string; summary?: boolean; expand?: string[] },
  wanted: RemotePreviewOptions,
): Promise<RemotePreview> {
  const refused = (["search", "summary", "expand"] as const).find((option) => options[option] !== undefined);
  if (refused)
    throw new UsageError(
      "usage",
      `--${refused} works only on local data that opens without Spark. Use --where or --sql.`,
    );
  return withSpark(
    terminal,
    options,
    (context) => previewRemote(showingWarnings(context, terminal.output), wanted),
    { anywhere: true },
  );
}
