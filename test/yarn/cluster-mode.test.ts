import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { beforeAll, describe, expect, test } from "vitest";
import { Session } from "../../runner/spark/session.ts";
import { detachedRuns, stopRun } from "../../runner/operations/cluster-runs.ts";
import type { Context } from "../../runner/operations/context.ts";
import { extract } from "../../runner/operations/extract.ts";
import { listRuns } from "../../runner/project/runs/records.ts";
import { workerLauncher } from "../../runner/spark/targets/yarn/worker-launcher.ts";
import { problemOf } from "../spark/sample.ts";
import { featureloom, jsonOf, printed } from "../targets/cli.ts";
import * as flights from "../targets/flights.ts";
import { withExtras } from "./extras.ts";
import { alive, application, kill, localVerdict, on, root } from "./site.ts";
import { cluster, CONF } from "./targets.ts";

const APPLICATION = /application_\d+_\d+/;
const ownConf = path.join(root, "own conf");

async function sleepOn(target: string, more: Partial<Context>) {
  const session = more.session ?? new Session();
  return problemOf(extract({ project: await on(target), ...more, session }, { names: ["sleepy"] }));
}

beforeAll(async () =>
  flights.writeFlights(root, {
    cluster,
    extended: await withExtras(root, cluster),
    older: { ...cluster, archive: "older.tar.gz" },
    flaky: { ...cluster, environment: { ...cluster.environment, HADOOP_CONF_DIR: "own conf" } },
  }),
);

test("a run outlives its command, is found again, and gives the local target's verdict", async () => {
  const local = await localVerdict();
  const args = ["evaluate", "delays", "--add", "weather", "--add", "rated", "--force", "--target", "cluster"];
  const run = featureloom(root, args);
  const id = await printed(run, APPLICATION);
  run.kill("SIGKILL");
  await run;

  expect(await detachedRuns(await on("local"))).toHaveLength(1);
  await flights.expectSameVerdict(await jsonOf(root, "runs attach"), local);
  expect(await listRuns(await on("local"), 1)).toMatchObject([{ status: "succeeded", target: "cluster" }]);
  await expect.poll(() => application(id), { timeout: 60_000 }).toMatchObject({ finalStatus: "SUCCEEDED" });
});

test("an error reaches the user's line, with Java's options whole and secrets masked", async () => {
  const { error, log } = await jsonOf(root, "extract", "broken", "--target", "cluster");
  expect(error).toMatchObject(flights.BROKEN);
  expect(readFileSync(log, "utf8")).toContain("token: ********");
});

test("a script has the target's packages and files, and its output and failing line come back", async () => {
  const extras = 'import till; print("extras", till.SIX * int(open("seven.txt").read())); ';
  writeFileSync(path.join(root, "script.py"), extras + flights.SCRIPT);
  const { error, stderr } = await jsonOf(root, "submit", "--target", "extended", "script.py", "a b", "$HOME");
  expect(stderr).toContain("extras 42");
  expect(stderr).toContain("scaled 6 ['a b', '$HOME']");
  expect(error).toMatchObject({ message: "KeyError: 'on purpose'", file: "script.py", line: 4 });
});

test("an environment for a Python that the nodes lack is explained", async () => {
  const platform = (await execa("uname", ["-sm"])).stdout;
  for (const name of ["bin", "site-packages"])
    mkdirSync(path.join(root, ".older", name), { recursive: true });
  const launcher = workerLauncher({ version: "3.4", platform, path: "python3.4" });
  writeFileSync(path.join(root, ".older", "bin", "python"), launcher, { mode: 0o755 });
  await execa("tar", ["-czf", "older.tar.gz", "-C", ".older", "."], { cwd: root });
  expect(await sleepOn("older", {})).toMatchObject({ code: "python-mismatch" });
});

describe("Stop kills the application", () => {
  test("after its id is printed", async () => {
    const run = featureloom(root, ["extract", "sleepy", "--target", "cluster"]);
    const id = await printed(run, APPLICATION);
    run.kill("SIGINT");
    expect((await run).exitCode).toBe(130);
    expect(await application(id)).toMatchObject({ state: "KILLED" });
  });

  test("before its id is printed", async () => {
    await expect.poll(alive, { timeout: 60_000 }).toEqual([]);
    const quiet = path.join(root, "log4j2.properties");
    const lines = ["appender.a.type = Console", "appender.a.name = a", "rootLogger = off, a"];
    writeFileSync(quiet, lines.join("\n"));
    const project = await on("cluster");
    project.target.environment.SPARK_SUBMIT_OPTS = `-Dlog4j2.configurationFile="${quiet}"`;
    const stop = new AbortController();
    let log = "";
    const ending = sleepOn("cluster", { project, signal: stop.signal, onLog: (text) => (log += text) });
    await expect.poll(alive, { timeout: 300_000, interval: 20 }).toHaveLength(1);
    stop.abort();
    expect(await ending).toMatchObject({ exitCode: 130 });
    expect(log).not.toMatch(APPLICATION);
    expect(await alive()).toEqual([]);
  });

  test("or gives its id in a warning when YARN is out of reach", async () => {
    cpSync(CONF, ownConf, { recursive: true });
    const site = path.join(ownConf, "yarn-site.xml");
    const [stop, warnings] = [new AbortController(), [] as string[]];
    let id = "";
    await sleepOn("flaky", {
      signal: stop.signal,
      onEvent: (event) => event.type === "warning" && warnings.push(event.message),
      onStarted(event) {
        id = event.application;
        writeFileSync(site, "<configuration>");
        stop.abort();
      },
    });
    expect(warnings.join()).toContain(`yarn application -kill ${id}`);
    expect(await alive()).toHaveLength(1);
    await kill(id);
  });

  test("of a run that was left behind by closing the editor", async () => {
    const session = new Session();
    expect(await sleepOn("cluster", { session, onStarted: () => void session.close() })).toMatchObject({
      code: "detached",
    });
    const [{ id }] = await alive();
    const project = await on("local");
    const [run] = await detachedRuns(project);
    await stopRun({ project, session: new Session() }, run.id);
    expect(await application(id)).toMatchObject({ state: "KILLED" });
    expect(await listRuns(project, 1)).toMatchObject([{ status: "cancelled" }]);
  });
});

test("suggest runs code that is in no file yet, and the command writes it here", async () => {
  const { suggestions, written } = await jsonOf(
    root,
    "suggest",
    "delays",
    "--max",
    "1",
    "--budget",
    "1h",
    "--write",
    "--target",
    "cluster",
  );
  expect(suggestions).toMatchObject([
    { file: written[0], code: readFileSync(path.join(root, written[0]), "utf8") },
  ]);
  rmSync(path.join(root, written[0]));
});
