import type { Summary, View } from "../../../runner/data/table/shapes.ts";
import { problemOf, type Host } from "../host.ts";

/** A column's summary, or why it has none. */
export type Summarized = Summary | { problem: string };

/** The summaries of one view's columns, worked out one at a time and only while on show. */
export class Summaries {
  private readonly known = new Map<string, Summarized>();
  private wanted: string[] = [];
  private fetching: { column: string; stop: AbortController } | undefined;

  constructor(
    private readonly host: Host,
    private readonly view: View,
    private readonly arrived: () => void,
  ) {}

  of(column: string): Summarized | undefined {
    return this.known.get(column);
  }

  /** The most urgent comes first. */
  want(columns: string[]): void {
    this.wanted = columns;
    if (!this.fetching) void this.fetchWanted();
    else if (!columns.includes(this.fetching.column)) this.fetching.stop.abort();
  }

  private async fetchWanted(): Promise<void> {
    const next = (): string | undefined => this.wanted.find((name) => !this.known.has(name));
    for (let column = next(); column !== undefined; column = next()) {
      const stop = new AbortController();
      this.fetching = { column, stop };
      try {
        this.known.set(column, await this.host.ask("summary", { view: this.view, column }, stop.signal));
      } catch (error) {
        const problem = problemOf(error);
        if (problem) this.known.set(column, { problem });
      }
      this.arrived();
    }
    this.fetching = undefined;
  }
}
