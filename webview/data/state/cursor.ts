import { Notifier } from "./notifier.ts";

export const HEADER_ROW = -1;

export interface Position {
  row: number;
  /** Among the columns on show. */
  column: number;
}

/** The cell that has the focus, and the rectangle selected from an anchor to it. */
export class Cursor {
  readonly moved = new Notifier();
  readonly rewound = new Notifier();
  at: Position = { row: 0, column: 0 };
  private anchor = this.at;

  constructor(private readonly size: () => { rows: number; columns: number }) {}

  get selection(): { top: number; bottom: number; left: number; right: number } {
    const { at, anchor } = this;
    return {
      top: Math.min(at.row, anchor.row),
      bottom: Math.max(at.row, anchor.row),
      left: Math.min(at.column, anchor.column),
      right: Math.max(at.column, anchor.column),
    };
  }

  moveTo(target: Partial<Position>, { extend = false } = {}): void {
    this.at = this.within({ ...this.at, ...target });
    if (!extend) this.anchor = this.at;
    this.moved.notify();
  }

  /** Selects from the cell with the focus to `anchor`, without moving the focus. */
  anchorAt(anchor: Position): void {
    this.anchor = this.within(anchor);
    this.moved.notify();
  }

  /** Back to the top, where a new view starts. */
  rewind(): void {
    this.anchor = this.at = { ...this.at, row: Math.min(this.at.row, 0) };
    this.rewound.notify();
  }

  /** After the table has changed its size. */
  keepWithin(): void {
    this.anchor = this.at = this.within(this.at);
  }

  private within({ row, column }: Position): Position {
    const { rows, columns } = this.size();
    return {
      row: Math.max(HEADER_ROW, Math.min(row, rows - 1)),
      column: Math.max(0, Math.min(column, columns - 1)),
    };
  }
}
