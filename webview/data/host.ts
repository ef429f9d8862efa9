import type { Asked, Requests, ToExtension, ToPage } from "./messages.ts";
import { Notifier } from "./state/notifier.ts";

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** The page's line to the extension. */
export class Host {
  readonly dataChanged = new Notifier();
  private readonly api = acquireVsCodeApi();
  private readonly waiting = new Map<number, (reply: Exclude<ToPage, { type: "changed" }>) => void>();
  private lastId = 0;

  constructor() {
    window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
      if (data.type === "changed") {
        this.dataChanged.notify();
        void this.keepWhereabouts();
        return;
      }
      this.waiting.get(data.id)?.(data);
      this.waiting.delete(data.id);
    });
    void this.keepWhereabouts();
  }

  /** A cancelled request is refused once the extension has stopped it, so work never piles up there. */
  async ask<Name extends keyof Requests>(
    name: Name,
    asked: Asked<Name>,
    signal?: AbortSignal,
  ): Promise<ReturnType<Requests[Name]>> {
    const cancelled = new Refusal("cancelled", "Stopped.");
    const isCancelled = (): boolean => signal?.aborted ?? false;
    if (isCancelled()) throw cancelled;
    const id = ++this.lastId;
    const cancel = (): void => this.post({ type: "cancel", id });
    signal?.addEventListener("abort", cancel);
    const reply = await new Promise<Exclude<ToPage, { type: "changed" }>>((resolve) => {
      this.waiting.set(id, resolve);
      this.post({ type: "request", id, name, asked });
    });
    signal?.removeEventListener("abort", cancel);
    if (isCancelled()) throw cancelled;
    if (reply.type === "failure") throw new Refusal(reply.code, reply.message);
    return reply.value as ReturnType<Requests[Name]>;
  }

  private async keepWhereabouts(): Promise<void> {
    this.api.setState(await this.ask("whereabouts", {}));
  }

  private post(message: ToExtension): void {
    this.api.postMessage(message);
  }
}

/** What to tell the user about an error. Nothing, if they cancelled. */
export function problemOf(error: unknown): string | undefined {
  if (error instanceof Refusal && error.code === "cancelled") return undefined;
  return error instanceof Error ? error.message : String(error);
}
