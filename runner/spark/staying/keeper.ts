import { Cancelled, toFailure } from "../../base/errors.ts";
import { residentMegabytes } from "../../base/system/memory.ts";
import type { Launch } from "../../base/system/processes.ts";
import { DatasetNeeded, type Outcome } from "../../contract/events.ts";
import { Connection } from "../targets/connection.ts";
import { ensureClassArchive } from "../toolchain/class-archive.ts";
import type { Tools } from "../toolchain/toolchain.ts";
import { keepFew } from "./drivers.ts";
import { isListed, removeRemains, unlist, type Listing } from "./registry.ts";
import { stateOf, type Surroundings } from "./surroundings.ts";
import type { Line, Question, Reply } from "./wire.ts";

const WATCH_MS = 2_000;
/** Chores take both cores, so they wait until the user seems to have turned to something else. */
const CHORES_AFTER_MS = 60_000;

/** What a keeper is started with. */
export interface Order {
  listing: Omit<Listing, "address" | "pid">;
  launch: Launch;
  toolchain: Tools;
  surroundings: Surroundings;
  /** Of the surroundings, when the driver was started. */
  state: string;
  idleMinutes: number;
}

type Caller = Line<Question, Reply>;

/** Holds one driver for all callers, gives it their requests in turn, and decides when it ends. */
export class Keeper {
  private readonly driver: Connection<unknown>;
  private queue: Promise<void> = Promise.resolve();
  private requests = 0;
  private lastUsed = Date.now();
  private idleMinutes: number;
  private hasGrown = true;
  private isLeaving = false;
  private chores?: { stop: AbortController; done: Promise<unknown> };
  /** Resolves once nothing is left of the driver. */
  readonly gone: Promise<void>;

  constructor(
    private readonly order: Order,
    private readonly listing: Listing,
  ) {
    this.idleMinutes = order.idleMinutes;
    this.driver = new Connection({ launch: order.launch, release: () => removeRemains(listing) });
    const watching = setInterval(() => void this.watch().catch(() => this.leave()), WATCH_MS);
    this.gone = this.driver.ended.then(async () => {
      clearInterval(watching);
      this.chores?.stop.abort();
      await Promise.all([this.queue, this.chores?.done]);
    });
  }

  receive(caller: Caller): void {
    const stop = new AbortController();
    // Nobody waits for the work of a caller that was killed.
    void caller.closed.then(() => stop.abort());
    caller.onHeard = (question) => {
      if (question.type === "request") this.enqueue(caller, question, stop.signal);
      else if (question.type === "cancel") stop.abort();
      else if (question.type === "status") void this.tellStatus(caller);
      else if (question.onlyIfIdle && this.requests > 0) caller.end();
      else void this.leave();
    };
  }

  async leave(): Promise<void> {
    this.isLeaving = true;
    await unlist(this.listing);
    await this.driver.close();
  }

  private enqueue(caller: Caller, asked: Question & { type: "request" }, signal: AbortSignal): void {
    if (this.requests++ > 0) caller.say({ type: "queued" });
    this.chores?.stop.abort();
    this.queue = this.queue.then(async () => {
      // A caller whose request was not taken goes to the next keeper.
      if (this.driver.isOpen && !this.isLeaving && !signal.aborted) {
        caller.say({ type: "taken" });
        const outcome = await this.answer(caller, asked, signal);
        if (outcome.type === "error" && outcome.code === "driver-outdated") await this.leave();
        caller.say(outcome);
      } else if (!signal.aborted) await unlist(this.listing);
      caller.end();
      [this.lastUsed, this.idleMinutes, this.hasGrown] = [Date.now(), asked.idleMinutes, true];
      this.requests--;
    });
  }

  private async answer(
    caller: Caller,
    { request, variables }: Question & { type: "request" },
    signal: AbortSignal,
  ): Promise<Outcome> {
    const pass = (reply: Reply): void => caller.say(reply);
    const onLog = (text: string): void => pass({ type: "log", text });
    try {
      const options = { signal, onEvent: pass, onStarted: pass, onLog };
      return { type: "result", value: await this.driver.send(request, options, variables) };
    } catch (error) {
      if (error instanceof Cancelled) return { type: "cancelled" };
      if (error instanceof DatasetNeeded) return { type: "needs", dataset: error.dataset };
      return { type: "error", ...toFailure(error).problem };
    }
  }

  private async tellStatus(caller: Caller): Promise<void> {
    const megabytes = await residentMegabytes(process.pid);
    caller.say({ type: "status", busy: this.requests > 0, lastUsed: this.lastUsed, megabytes });
    caller.end();
  }

  private idleMs(): number {
    return this.requests > 0 ? 0 : Date.now() - this.lastUsed;
  }

  /** Work that is under way is never cut short. */
  private async watch(): Promise<void> {
    if (this.hasGrown) {
      this.hasGrown = false;
      if (!(await keepFew())) this.hasGrown = true;
    }
    if (this.requests > 0 || this.isLeaving) return;
    const { surroundings, state, toolchain } = this.order;
    const isOfUse = (await isListed(this.listing)) && (await stateOf(surroundings)) === state;
    if (this.requests === 0 && (!isOfUse || this.idleMs() > this.idleMinutes * 60_000)) return this.leave();
    const { java } = toolchain;
    if (java && this.idleMs() > CHORES_AFTER_MS && (this.chores?.stop.signal.aborted ?? true)) {
      const stop = new AbortController();
      this.chores = { stop, done: ensureClassArchive({ ...toolchain, java }, stop).catch(() => undefined) };
    }
  }
}
