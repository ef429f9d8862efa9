export const ROW_HEIGHT = 22;

/** Browsers lay out nothing much taller than this with exact positions. */
const TALLEST = 8_000_000;

interface Scroller {
  scrollTop: number;
}

/**
 * The vertical position among any number of rows. Where they are taller than a browser allows, the scroll bar
 * is a scale model of them, and the wheel and keys move the true position.
 */
export class RowScroll {
  /** In pixels from the first row. */
  top = 0;
  private rowCount = 0;
  private height = 0;
  private lastScrollTop = 0;

  constructor(private readonly scroller: Scroller) {}

  /** How far the scroll bar can travel. */
  get travel(): number {
    return Math.min(this.range, TALLEST);
  }

  get isScaled(): boolean {
    return this.range > TALLEST;
  }

  get rows(): { start: number; end: number } {
    const end = Math.min(this.rowCount, Math.ceil((this.top + this.height) / ROW_HEIGHT));
    return { start: Math.floor(this.top / ROW_HEIGHT), end };
  }

  get rowsPerPage(): number {
    return Math.max(1, Math.floor(this.height / ROW_HEIGHT) - 1);
  }

  /** `height` is the room for rows. Call `settle` once the scroller has been given its new `travel`. */
  measure(rowCount: number, height: number): void {
    this.rowCount = rowCount;
    this.height = Math.max(0, height);
  }

  /** Follows the scroll bar if the user has moved it. */
  follow(): void {
    const { scrollTop } = this.scroller;
    if (scrollTop === this.lastScrollTop) return;
    this.lastScrollTop = scrollTop;
    this.top = scrollTop >= this.travel - 1 ? this.range : Math.round((scrollTop / this.travel) * this.range);
  }

  settle(): void {
    this.moveTo(this.top);
  }

  moveTo(top: number): void {
    this.top = Math.max(0, Math.min(top, this.range));
    this.scroller.scrollTop = this.range === 0 ? 0 : (this.top / this.range) * this.travel;
    this.lastScrollTop = this.scroller.scrollTop;
  }

  reveal(row: number): void {
    this.moveTo(Math.min(row * ROW_HEIGHT, Math.max(this.top, (row + 1) * ROW_HEIGHT - this.height)));
  }

  private get range(): number {
    return Math.max(0, this.rowCount * ROW_HEIGHT - this.height);
  }
}
