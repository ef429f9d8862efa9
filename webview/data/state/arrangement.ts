import type { ColumnInfo } from "../../../runner/data/table/shapes.ts";
import type { Cell } from "../../../runner/data/values/text.ts";
import { Notifier } from "./notifier.ts";

const CHARACTER_WIDTH = 7.4;
const WIDTH = { least: 48, natural: 172, naturalMost: 340, most: 2000 };

export interface Placed extends ColumnInfo {
  /** Its position among the columns on show. */
  index: number;
  left: number;
  width: number;
  pinned: boolean;
}

/** Which columns are on show, in what order and how wide. Choices go by name, so they outlive a view. */
export class Arrangement {
  readonly changed = new Notifier();
  /** Pinned columns come first. */
  shown: Placed[] = [];
  readonly hidden = new Set<string>();
  readonly pinned = new Set<string>();
  private readonly widths = new Map<string, number>();
  private columns: ColumnInfo[] = [];

  get width(): number {
    const last = this.shown.at(-1);
    return last ? last.left + last.width : 0;
  }

  get pinnedWidth(): number {
    return this.shown.find(({ pinned }) => !pinned)?.left ?? this.width;
  }

  /** A column that is new gets a width that suits its first cells. */
  setColumns(columns: ColumnInfo[], cellsOf: (name: string) => Cell[] | undefined): void {
    this.columns = columns;
    for (const column of columns) {
      if (!this.widths.has(column.name))
        this.widths.set(column.name, naturalWidth(column, cellsOf(column.name)));
    }
    this.place();
  }

  resize(name: string, width: number): void {
    this.widths.set(name, Math.round(Math.min(WIDTH.most, Math.max(WIDTH.least, width))));
    this.place();
  }

  setHidden(names: string[], hidden: boolean): void {
    for (const name of names) this.hidden[hidden ? "add" : "delete"](name);
    this.place();
  }

  togglePin(name: string): void {
    if (!this.pinned.delete(name)) this.pinned.add(name);
    this.place();
  }

  private place(): void {
    let right = 0;
    this.shown = this.columns
      .filter(({ name }) => !this.hidden.has(name))
      .map((column) => ({ ...column, pinned: this.pinned.has(column.name) }))
      .sort((a, b) => Number(b.pinned) - Number(a.pinned))
      .map((column, index) => {
        const width = this.widths.get(column.name) ?? WIDTH.natural;
        return { ...column, index, width, left: (right += width) - width };
      });
    this.changed.notify();
  }
}

function naturalWidth({ name, kind }: ColumnInfo, cells: Cell[] | undefined): number {
  const guess = kind === "number" || kind === "boolean" ? 0 : 21;
  const lengths = cells?.map((cell) => (typeof cell === "string" ? cell.length : cell ? Infinity : 0)) ?? [
    guess,
  ];
  // The name is in larger letters, and shares its line with a sort arrow and a button.
  const characters = Math.max(name.length * 1.15 + 4, ...lengths);
  return Math.round(Math.min(WIDTH.naturalMost, Math.max(WIDTH.natural, characters * CHARACTER_WIDTH + 20)));
}
