import os from "node:os";
import { Cancelled, Failure, throwIfCancelled } from "../../base/errors.ts";
import { startAndLeave } from "../../base/system/processes.ts";
import { relay, valueOf, type Outcome, type SendOptions } from "../../contract/events.ts";
import type { Project } from "../../project/file/project.ts";
import { Connection } from "../targets/connection.ts";
import { hostEnv } from "../targets/host.ts";
import { setupOptions, type Target } from "../targets/target.ts";
import { requestVariables, startingVariables } from "../targets/variables.ts";
import { cachePath, fingerprint } from "../toolchain/cache.ts";
import type { Tools } from "../toolchain/toolchain.ts";
import type { Order } from "./keeper.ts";
import { listingOf, type Listing } from "./registry.ts";
import {
  KEEPER,
  ownCodeFingerprint,
  stateOf,
  surroundingsOf,
  withInstallation,
  type Surroundings,
} from "./surroundings.ts";
import { dial, type Line, type Question, type Reply } from "./wire.ts";

/** About what a new driver costs. To wait longer for one that is busy would be the worse bet. */
const PATIENCE_MS = 20_000;
const MOST_TRIES = 3;

export interface Sharing {
  project: Project;
  target: Target;
  toolchain: Tools;
  startedBy: Listing["startedBy"];
  idleMinutes: () => number;
}

/** A caller's way to the driver that stays. Where that cannot serve, the caller gets one of its own. */
export class SharedDriver<R> {
  readonly isOpen = true;
  private own?: Connection<R>;

  constructor(private readonly sharing: Sharing) {}

  async send(request: R, options: SendOptions): Promise<unknown> {
    const { project, toolchain, target, idleMinutes } = this.sharing;
    const variables = requestVariables(hostEnv(project, toolchain));
    const question = { type: "request", request, variables, idleMinutes: idleMinutes() } as const;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const line = await this.reach(options);
      if (!line) break;
      const outcome = await converse(line, question, options, !this.own?.isOpen);
      if (outcome === "busy") break;
      if (outcome === "left") continue;
      await this.close();
      return valueOf(outcome);
    }
    if (!this.own?.isOpen) {
      options.onEvent?.({ type: "progress", message: "Starting Spark for this run alone" });
      this.own = new Connection(await target.prepare({ kind: "driver" }, setupOptions(options)));
    }
    return this.own.send(request, options);
  }

  /** Has the driver started, if it is not running. */
  async start(options: SendOptions): Promise<void> {
    (await this.reach(options))?.hangUp();
  }

  /** The shared driver stays. */
  async close(): Promise<void> {
    await this.own?.close();
    this.own = undefined;
  }

  private async reach(options: SendOptions): Promise<Line<Reply, Question> | undefined> {
    const { project, target, toolchain } = this.sharing;
    const surroundings = surroundingsOf(project, toolchain);
    const state = [await stateOf(surroundings), await ownCodeFingerprint()];
    const tools = [toolchain.python.path, toolchain.spark.path, toolchain.java?.path, toolchain.python.has];
    const key = fingerprint(JSON.stringify([target.key, tools, state, startingVariables(), rights()]));
    const call = async (): Promise<Line<Reply, Question> | undefined> => {
      const listing = await listingOf(key);
      return listing && dial(listing);
    };
    return (await call()) ?? this.startKeeper(key, withInstallation(surroundings), options).then(call);
  }

  private async startKeeper(key: string, surroundings: Surroundings, options: SendOptions): Promise<void> {
    const { project, target, toolchain, startedBy, idleMinutes } = this.sharing;
    const state = await stateOf(surroundings);
    const job = { kind: "driver", hasPage: startedBy === "editor" } as const;
    const { launch, scratch, release } = await target.prepare(job, setupOptions(options));
    const folders = scratch ? [scratch] : [];
    const order: Order = {
      surroundings,
      state,
      listing: { version: 1, key, project: project.root, target: project.target.name, startedBy, folders },
      launch,
      toolchain,
      idleMinutes: idleMinutes(),
    };
    // JSON has no `undefined`, so the keeper itself must be without what the launch removes.
    const removed = Object.entries(launch.env ?? {}).filter(([, value]) => value === undefined);
    const env = { ...Object.fromEntries(removed), FEATURELOOM_CACHE: cachePath(), ELECTRON_RUN_AS_NODE: "1" };
    const keeper = { argv: [process.execPath, KEEPER], env, cwd: os.tmpdir() };
    const isListed = await startAndLeave(keeper, JSON.stringify(order));
    if (!isListed) await release({ orderly: true, warn: () => undefined });
  }
}

/** They decide what a driver may read, and who may read what it writes. */
function rights(): unknown {
  const mask = process.umask(0o077);
  process.umask(mask);
  return [mask, process.getgid?.(), process.getgroups?.()];
}

/** "busy" and "left" mean that the request was not begun. */
function converse(
  line: Line<Reply, Question>,
  question: Question,
  options: SendOptions,
  mayWait: boolean,
): Promise<Outcome | "busy" | "left"> {
  const { signal, onEvent, onLog } = options;
  let isTaken = false;
  let patience: NodeJS.Timeout | undefined;
  let cancel = (): void => undefined;
  return new Promise<Outcome | "busy" | "left">((resolve, reject) => {
    throwIfCancelled(signal);
    patience = setTimeout(() => resolve("busy"), PATIENCE_MS);
    cancel = () => (isTaken ? line.say({ type: "cancel" }) : reject(new Cancelled()));
    signal?.addEventListener("abort", cancel);
    line.onHeard = (reply) => {
      if (reply.type === "taken") {
        isTaken = true;
        clearTimeout(patience);
      } else if (reply.type === "queued") {
        if (mayWait) onEvent?.({ type: "progress", message: "Waiting for another run to finish" });
        else resolve("busy");
      } else if (reply.type === "log") onLog?.(reply.text);
      else if (reply.type !== "status") {
        const outcome = relay(reply, options);
        if (outcome) resolve(outcome);
      }
    };
    void line.closed.then(() => {
      if (!isTaken) resolve("left");
      else reject(new Failure("driver-ended", "The Spark driver was killed. The next run starts a new one."));
    });
    line.say(question);
  }).finally(() => {
    clearTimeout(patience);
    signal?.removeEventListener("abort", cancel);
    line.hangUp();
  });
}
