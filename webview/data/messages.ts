import type { TableSpec } from "../../runner/data/table/table.ts";
import type { Area, Questions } from "../../runner/data/viewing/questions.ts";

/** What a tab keeps, so that it can be opened again after the window is reloaded. */
export interface Whereabouts {
  key: string | undefined;
  spec: TableSpec;
}

/** What the data page can ask of the extension: questions about its data, and what only the editor can do. */
export interface Requests extends Questions {
  copy: (asked: Area & { withHeader: boolean }) => void;
  export: (asked: Pick<Area, "view" | "columns">) => void;
  /** Lets the user override what was detected in a text file. */
  readAs: (asked: Record<string, never>) => void;
  whereabouts: (asked: Record<string, never>) => Whereabouts;
  openFolder: (asked: Record<string, never>) => void;
}

export type Asked<Name extends keyof Requests> = Parameters<Requests[Name]>[0];

export type ToExtension =
  { type: "request"; id: number; name: keyof Requests; asked: unknown } | { type: "cancel"; id: number };

export type ToPage =
  | { type: "answer"; id: number; value: unknown }
  | { type: "failure"; id: number; code: string; message: string }
  /** The data was rewritten. */
  | { type: "changed" };
