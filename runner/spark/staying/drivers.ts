// All of a user's drivers that stay: to list, to stop, and to keep few.
import { setTimeout } from "node:timers/promises";
import { Failure } from "../../base/errors.ts";
import { machineMemory } from "../../base/system/memory.ts";
import { listings, type Listing } from "./registry.ts";
import { dial, statusSchema, type Question, type Reply } from "./wire.ts";

const MOST_DRIVERS = 2;
const MOST_OF_MEMORY = 1 / 2;
const STATUS_MS = 3_000;
const STOP_MS = 40_000;

export interface Driver extends Pick<Listing, "pid" | "project" | "target" | "startedBy"> {
  state: "idle" | "busy" | "silent";
  idleSeconds: number | null;
  megabytes: number | null;
}

/** The one that was used last comes first. */
export async function stayingDrivers(): Promise<Driver[]> {
  return (await survey()).map(({ driver }) => driver);
}

/** Stops those of a project, or all, with their work. Resolves once no process of theirs is left. */
export async function stopDrivers(project?: string): Promise<Driver[]> {
  const chosen = (await survey()).filter(({ driver }) => project === undefined || driver.project === project);
  await Promise.all(
    chosen.map(async ({ listing }) => {
      if ((await ask(listing, { type: "stop", onlyIfIdle: false }, STOP_MS)) !== "silent") return;
      const message = `The driver of ${listing.project} does not answer. End the process ${listing.pid}.`;
      throw new Failure("not-stopped", message);
    }),
  );
  return chosen.map(({ driver }) => driver);
}

/**
 * Sends away the idle drivers that are too many or too large, and those whose place a later one has taken.
 * False if one did not answer in time, so that it is worth trying again.
 */
export async function keepFew(): Promise<boolean> {
  const all = await survey();
  const kept: Driver[] = [];
  let room = (machineMemory() / 2 ** 20) * MOST_OF_MEMORY;
  for (const { listing, driver } of all.filter((it) => it.driver.state !== "silent")) {
    const isReplaced = kept.some((it) => it.project === driver.project && it.startedBy === driver.startedBy);
    const fits = kept.length < MOST_DRIVERS && (driver.megabytes ?? 0) <= room;
    if (driver.state === "idle" && (isReplaced || !fits)) {
      void ask(listing, { type: "stop", onlyIfIdle: true }, STOP_MS);
    } else {
      kept.push(driver);
      room -= driver.megabytes ?? 0;
    }
  }
  return all.every((it) => it.driver.state !== "silent");
}

export function describeDrivers(drivers: Driver[]): string {
  const lines = drivers.map(({ project, target, pid, state, idleSeconds, megabytes }) => {
    const doing = state === "idle" ? `idle for ${Math.round((idleSeconds ?? 0) / 60)} min` : state;
    const size = megabytes === null ? [] : [`${(megabytes / 1024).toFixed(1)} GB`];
    return `${project} (${target}): ${[doing, ...size, `process ${pid}`].join(", ")}`;
  });
  return `Drivers ${lines.join("\n        ") || "none running"}`;
}

async function survey(): Promise<{ listing: Listing; driver: Driver }[]> {
  const replies = await Promise.all(
    (await listings()).map(async (listing) => ({
      listing,
      reply: await ask(listing, { type: "status" }, STATUS_MS),
    })),
  );
  const now = Date.now();
  const found = replies.flatMap(({ listing, reply }) => {
    if (!reply) return [];
    const status = statusSchema.safeParse(reply).data;
    const { pid, project, target, startedBy } = listing;
    const driver: Driver = {
      ...{ pid, project, target, startedBy },
      state: !status ? "silent" : status.busy ? "busy" : "idle",
      idleSeconds: !status ? null : status.busy ? 0 : (now - status.lastUsed) / 1000,
      megabytes: status?.megabytes ?? null,
    };
    return { listing, driver };
  });
  return found.sort((a, b) => (a.driver.idleSeconds ?? 0) - (b.driver.idleSeconds ?? 0));
}

/** The keeper's last words before it hung up, if it had any. */
async function ask(listing: Listing, question: Question, ms: number): Promise<Reply | "silent" | undefined> {
  const line = await dial(listing);
  if (!line) return undefined;
  let reply: Reply | undefined;
  line.onHeard = (heard) => (reply = heard);
  line.say(question);
  const silent = await Promise.race([line.closed, setTimeout(ms, "silent" as const, { ref: false })]);
  line.hangUp();
  return silent ?? reply;
}
