import { copySelection, cycleSort } from "../state/actions.ts";
import { HEADER_ROW, type Position } from "../state/cursor.ts";
import type { Model } from "../state/model.ts";
import { ROW_HEIGHT, type RowScroll } from "./scrolling.ts";

const RESIZE_STEP = 24;

interface Surface {
  scroll: RowScroll;
  inspect: () => void;
  redraw: () => void;
}

/** Keys, clicks and the wheel, as in a spreadsheet. */
export function listenToInput(grid: HTMLElement, model: Model, surface: Surface): void {
  const { cursor } = model;
  const { scroll } = surface;
  grid.addEventListener("keydown", (event) => {
    const target = destination(event, cursor.at, scroll.rowsPerPage);
    const command = commandFor(event, model, surface);
    if (event.altKey || !(target ?? command)) return;
    // The editor would otherwise act on the same key.
    event.preventDefault();
    event.stopPropagation();
    if (target) cursor.moveTo(target, { extend: event.shiftKey });
    command?.();
  });

  let isSelecting = false;
  grid.addEventListener("mousedown", (event) => {
    const { row, column } = positionOf(event);
    if (row === undefined || event.button !== 0) return;
    event.preventDefault();
    grid.focus({ preventScroll: true });
    if (row === HEADER_ROW && column !== undefined) return;
    if (column === undefined) {
      selectRows(model, row);
      return;
    }
    isSelecting = true;
    cursor.moveTo({ row, column }, { extend: event.shiftKey });
    if (event.detail === 2) surface.inspect();
  });
  // Not on mousedown, where revealing the column would move its buttons from under the pointer.
  const focusHeader = (event: MouseEvent): void => {
    const { row, column } = positionOf(event);
    if (row === HEADER_ROW && column !== undefined) cursor.moveTo({ row, column });
  };
  grid.addEventListener("click", focusHeader, { capture: true });
  grid.addEventListener("mousemove", (event) => {
    isSelecting &&= event.buttons === 1;
    const { row, column } = positionOf(event);
    if (isSelecting && row !== undefined && column !== undefined)
      cursor.moveTo({ row, column }, { extend: true });
  });
  window.addEventListener("mouseup", () => (isSelecting = false));

  const wheel = (event: WheelEvent): void => {
    if (!scroll.isScaled || event.shiftKey || event.ctrlKey) return;
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT;
    scroll.moveTo(scroll.top + event.deltaY * unit);
    grid.scrollLeft += event.deltaX * unit;
    surface.redraw();
  };
  grid.addEventListener("wheel", wheel, { passive: false });
}

function positionOf({ target }: MouseEvent): Partial<Position> {
  const { row, column } = (target as Element).closest<HTMLElement>("[data-row]")?.dataset ?? {};
  return {
    row: row === undefined ? undefined : Number(row),
    column: column === undefined ? undefined : Number(column),
  };
}

/** One row, or for the header all of them. */
function selectRows({ cursor }: Model, row: number): void {
  cursor.moveTo({ row, column: 0 });
  cursor.anchorAt({ row: row === HEADER_ROW ? Infinity : row, column: Infinity });
}

function destination(
  event: KeyboardEvent,
  { row, column }: Position,
  page: number,
): Partial<Position> | undefined {
  const far = event.ctrlKey || event.metaKey;
  const step = far ? Infinity : 1;
  const destinations: Partial<Record<string, Partial<Position>>> = {
    ArrowUp: { row: far ? 0 : row - 1 },
    ArrowDown: { row: row + step },
    ArrowLeft: { column: column - step },
    ArrowRight: { column: column + step },
    Home: far ? { row: 0, column: 0 } : { column: 0 },
    End: far ? { row: Infinity, column: Infinity } : { column: Infinity },
    // With Ctrl, these switch the editor's tabs.
    ...(!far && { PageUp: { row: Math.max(0, row - page) }, PageDown: { row: row + page } }),
  };
  return destinations[event.key];
}

function commandFor(event: KeyboardEvent, model: Model, { inspect }: Surface): (() => void) | undefined {
  const column = model.currentColumn;
  if (!column) return undefined;
  const resize = (by: number) => (): void => model.arrangement.resize(column.name, column.width + by);
  const commands: Partial<Record<string, () => void>> =
    event.ctrlKey || event.metaKey
      ? { c: () => copySelection(model), a: () => selectRows(model, HEADER_ROW) }
      : {
          Enter: inspect,
          " ": () => cycleSort(model, column.name, event.shiftKey),
          "+": resize(RESIZE_STEP),
          "-": resize(-RESIZE_STEP),
        };
  return commands[event.key];
}
