import type { View } from "../../../runner/data/table/shapes.ts";
import type { Description } from "../../../runner/data/viewing/questions.ts";
import { Refusal, type Host } from "../host.ts";
import { Activity } from "./activity.ts";
import { Arrangement, type Placed } from "./arrangement.ts";
import { Cells } from "./cells.ts";
import { Cursor } from "./cursor.ts";
import { Notifier } from "./notifier.ts";
import { Summaries } from "./summaries.ts";

const FIRST_COLUMNS = 30;
/** Refusals that blame the view and not the data. */
const VIEW_MISTAKES = ["bad-query", "unknown-column", "not-a-vector"];

/** A view whose first rows have arrived. */
export interface Shown extends Description {
  view: View;
  cells: Cells;
  summaries: Summaries;
}

/** What the page shows. Its parts draw themselves from this, and change it. */
export class Model {
  /** Undefined before the data is open, and while it cannot be read. */
  shown: Shown | undefined;
  /** `shown` is another object. */
  readonly replaced = new Notifier();
  /** Cells or a summary have arrived. */
  readonly filled = new Notifier();
  readonly activity = new Activity();
  readonly arrangement = new Arrangement();
  readonly cursor = new Cursor(() => ({
    rows: this.shown?.rowCount ?? 0,
    columns: this.arrangement.shown.length,
  }));
  view: View = {};
  private isStale = false;
  private loading = new AbortController();

  constructor(readonly host: Host) {
    host.dataChanged.listen(() => void this.reload());
    this.arrangement.changed.listen(() => this.cursor.keepWithin());
  }

  get currentColumn(): Placed | undefined {
    return this.arrangement.shown[this.cursor.at.column];
  }

  /** The old view stays on show until the new one has rows, and for good if that fails. */
  change(change: View): Promise<boolean> {
    // Rows of older data would otherwise stay on show if this failed.
    if (this.isStale) return Promise.resolve(false);
    return this.load("Working", (signal) => this.show({ ...this.view, ...change }, true, signal));
  }

  /** Reads the data afresh, in the same view if the data still allows it. */
  reload(): Promise<boolean> {
    this.isStale = true;
    this.stopFetching();
    return this.load("Opening", async (signal) => {
      try {
        await this.show(this.view, false, signal).catch(async (error: unknown) => {
          if (!(error instanceof Refusal && VIEW_MISTAKES.includes(error.code))) throw error;
          await this.show({}, false, signal);
          this.activity.report(`The data changed, so its filters and sort were cleared. ${error.message}`);
        });
      } catch (error) {
        // Rows of data that is gone must not stay on show.
        if (signal === this.loading.signal) this.replace(undefined);
        throw error;
      }
    });
  }

  private load(label: string, work: (signal: AbortSignal) => Promise<void>): Promise<boolean> {
    this.loading.abort();
    this.loading = new AbortController();
    this.activity.report(undefined);
    return this.activity.run(label, work, this.loading);
  }

  private async show(view: View, sameData: boolean, signal: AbortSignal): Promise<void> {
    const { host, activity } = this;
    const filled = (): void => this.filled.notify();
    const description = await host.ask("describe", { view }, signal);
    const cells = new Cells(host, activity, view, filled);
    const columns = description.columns.slice(0, FIRST_COLUMNS).map(({ name }) => name);
    await cells.fetch({ block: 0, columns }, signal);

    const sameRows = sameData && JSON.stringify(unsorted(view)) === JSON.stringify(unsorted(this.view));
    const summaries =
      (sameRows ? this.shown?.summaries : undefined) ?? new Summaries(host, unsorted(view), filled);
    this.view = view;
    if (sameData) this.cursor.rewind();
    this.replace({ ...description, view, cells, summaries });
  }

  private replace(shown: Shown | undefined): void {
    this.stopFetching();
    this.shown = shown;
    this.isStale = false;
    this.arrangement.setColumns(shown?.columns ?? [], (name) => shown?.cells.firstOf(name));
    this.replaced.notify();
  }

  private stopFetching(): void {
    this.shown?.cells.stop();
    this.shown?.summaries.want([]);
  }
}

function unsorted(view: View): View {
  return { ...view, sort: undefined };
}
