// Real keepers on real sockets, with a scripted driver in the place of Spark.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Cancelled } from "../../../runner/base/errors.ts";
import { isRunning } from "../../../runner/base/system/processes.ts";
import { DatasetNeeded, type SendOptions } from "../../../runner/contract/events.ts";
import { projectFromText } from "../../../runner/project/file/project.ts";
import { stayingDrivers, stopDrivers } from "../../../runner/spark/staying/drivers.ts";
import { listings, openRegistry } from "../../../runner/spark/staying/registry.ts";
import { SharedDriver } from "../../../runner/spark/staying/shared-driver.ts";
import { staysWarm } from "../../../runner/spark/staying/switch.ts";
import { dial } from "../../../runner/spark/staying/wire.ts";
import type { Target } from "../../../runner/spark/targets/target.ts";

const SOON = { timeout: 20_000, interval: 100 };
const launch = { argv: [process.execPath, path.join(import.meta.dirname, "scripted-driver.js")] };
let top: string;

beforeEach(async () => {
  top = mkdtempSync(path.join(os.tmpdir(), "featureloom-staying-"));
  vi.stubEnv("FEATURELOOM_CACHE", path.join(top, "cache"));
  await openRegistry();
});

afterEach(async () => {
  await stopDrivers();
  rmSync(top, { recursive: true });
});

/** What one command has. */
function caller({
  name = "one",
  text = "",
  idleMinutes = 5,
  startedBy = "command" as "command" | "editor",
} = {}) {
  const root = path.join(top, name);
  mkdirSync(root, { recursive: true });
  writeFileSync(path.join(root, "featureloom.yaml"), text);
  const target: Target = {
    key: root,
    prepare: async () => ({ launch, release: async () => undefined }),
    carry: (request, options, answer) => answer(request, options),
  };
  const tool = (file: string) => ({ path: path.join(top, file), version: "1", reason: "" });
  const toolchain = {
    python: { ...tool("python"), has: [] },
    spark: { ...tool("spark"), pythonPath: [] },
    java: tool("java"),
  };
  const project = projectFromText(root, text);
  const driver = new SharedDriver({ project, target, toolchain, startedBy, idleMinutes: () => idleMinutes });
  const send = (request: object, options: SendOptions = {}) => driver.send(request, options);
  const pid = async () => Number(await send({ act: "identify" }));
  /** Resolves once the driver is at work, with how that ends. */
  const occupy = (signal?: AbortSignal) =>
    new Promise<{ ending: Promise<unknown> }>((resolve) => {
      const ending = send({ act: "wait" }, { signal, onEvent: () => resolve({ ending }) }).catch(
        (error) => error,
      );
    });
  return { root, send, pid, occupy };
}

const ends = (pid: number) => expect.poll(() => isRunning(pid), SOON).toBe(false);
const onlyListing = async () => (await listings())[0] ?? expect.unreachable();

test("commands that start at once, later ones and the editor all get one driver", async () => {
  const pids = await Promise.all([caller().pid(), caller().pid(), caller().pid()]);
  vi.stubEnv("TERM_PROGRAM", "another terminal");
  vi.stubEnv("PATH", `${process.env.PATH}:/more`);
  expect(new Set([...pids, await caller({ startedBy: "editor" }).pid()]).size).toBe(1);
  expect(await stayingDrivers()).toMatchObject([{ project: caller().root, target: "local", state: "idle" }]);
});

test("only its user can reach it, and `stop` leaves nothing", async () => {
  const pid = await caller().pid();
  const { address } = await onlyListing();
  const [registry = ""] = readdirSync(path.join(top, "cache/drivers")).map((name) =>
    path.join(top, "cache/drivers", name),
  );
  expect([path.dirname(address), registry].map((folder) => statSync(folder).mode & 0o777)).toEqual([
    0o700, 0o700,
  ]);

  expect(await stopDrivers(path.join(top, "other"))).toEqual([]);
  expect(await stopDrivers(caller().root)).toHaveLength(1);
  expect([isRunning(pid), existsSync(address), readdirSync(registry)]).toEqual([false, false, []]);
  chmodSync(registry, 0o777);
  expect(await openRegistry()).toBe(false);
});

test("events, logs and every kind of ending come through", async () => {
  const { send } = caller();
  const [onEvent, onLog] = [vi.fn(), vi.fn()];
  const problem = { code: "usage", message: "No.", file: "a.py", line: 2 };
  const events = [
    { type: "progress", message: "é" },
    { type: "error", ...problem },
  ];
  await expect(send({ act: "say", events }, { onEvent, onLog })).rejects.toMatchObject({
    problem,
    exitCode: 2,
  });
  expect([onEvent.mock.calls, onLog.mock.calls]).toEqual([[[events[0]]], [["Welcome to this container!\n"]]]);
  await expect(send({ act: "say", events: [{ type: "needs", dataset: "d" }] })).rejects.toEqual(
    new DatasetNeeded("d"),
  );
  await expect(send({ act: "die", log: "Out of luck" })).rejects.toThrow(/exit code 3[^]*Out of luck/);
  expect(await send({ act: "echo", value: 1 })).toBe(1);
});

test.for([
  ["a variable", () => vi.stubEnv("RATE", "2")],
  ["a jar", () => writeFileSync(path.join(top, "one", "udfs.jar"), "new")],
] as const)("another driver takes over when %s has changed", async ([, change]) => {
  const text = "targets: { local: { type: local, spark_args: [--jars, udfs.jar] } }";
  const before = await caller({ text }).pid();
  change();
  expect(await caller({ text }).pid()).not.toBe(before);
  await ends(before);
});

test("a second command waits its turn, and Ctrl-C ends only the one that got it", async () => {
  const [first, second] = [new AbortController(), new AbortController()];
  const pid = await caller().pid();
  const { ending } = await caller().occupy(first.signal);
  const impatient = caller().send({ act: "die" }, { signal: second.signal, onEvent: () => second.abort() });
  await expect(impatient).rejects.toBeInstanceOf(Cancelled);
  expect(await stayingDrivers()).toMatchObject([{ state: "busy" }]);
  expect(await caller().send({ act: "identify" }, { onEvent: () => first.abort() })).toBe(pid);
  expect(await ending).toBeInstanceOf(Cancelled);
});

test("the work of a caller that is killed is cancelled", async () => {
  const pid = await caller().pid();
  const line = (await dial(await onlyListing())) ?? expect.unreachable();
  line.onHeard = ({ type }) => type === "progress" && line.hangUp();
  line.say({ type: "request", request: { act: "wait" }, variables: {}, idleMinutes: 5 });
  await line.closed;
  expect(await caller().pid()).toBe(pid);
});

test("a keeper that is killed takes its driver along, and the next command clears its socket", async () => {
  const pid = await caller().pid();
  const listing = await onlyListing();
  const { ending } = await caller().occupy();
  process.kill(listing.pid, "SIGKILL");
  expect(await ending).toMatchObject({ problem: { code: "driver-ended" } });
  await ends(pid);
  expect(existsSync(listing.address)).toBe(true);
  expect(await caller().pid()).not.toBe(pid);
  expect(existsSync(listing.address)).toBe(false);
});

test("it ends by itself when idle, and when its project has gone", async () => {
  await ends(await caller({ idleMinutes: 0.001 }).pid());
  const { root, pid } = caller();
  const running = await pid();
  rmSync(root, { recursive: true });
  await ends(running);
});

test("the third driver sends away the one that was used longest ago", async () => {
  const pids = [];
  for (const name of ["a", "b", "a", "c"]) pids.push(await caller({ name }).pid());
  await ends(pids[1] ?? 0);
  expect((await stayingDrivers()).map(({ project }) => path.basename(project))).toEqual(["c", "a"]);
});

test.for([
  ["", "", true],
  ["", "true", false],
  ["1", "true", true],
  ["0", "", false],
] as const)("with FEATURELOOM_WARM=%s and CI=%s, staying is %s", ([warm, ci, stays]) => {
  vi.stubEnv("FEATURELOOM_WARM", warm).stubEnv("CI", ci);
  expect(staysWarm()).toBe(stays);
});
