import * as vscode from "vscode";

export interface Watched {
  root: string;
  extractor: string;
}

/** The extractor that is evaluated on each save. There is at most one, since one page shows the verdict. */
export class SaveWatch implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private current: (Watched & { controller: AbortController }) | undefined;

  get watched(): Watched | undefined {
    return this.current;
  }

  isOn({ root, extractor }: Watched): boolean {
    return this.current?.root === root && this.current.extractor === extractor;
  }

  /** Does `work` in place of any earlier one. Its signal says when it is turned off. */
  async turnOn(watched: Watched, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.turnOff();
    const own = (this.current = { ...watched, controller: new AbortController() });
    this.changed.fire();
    try {
      await work(own.controller.signal);
    } finally {
      if (this.current === own) this.turnOff();
    }
  }

  turnOff(): void {
    this.current?.controller.abort();
    this.current = undefined;
    this.changed.fire();
  }

  dispose(): void {
    this.turnOff();
    this.changed.dispose();
  }
}
