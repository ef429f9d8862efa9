import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Session } from "../../runner/spark/session.ts";
import type { Context } from "../../runner/operations/context.ts";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { exportTable } from "../../runner/operations/export.ts";
import { extract } from "../../runner/operations/extract.ts";
import { suggest } from "../../runner/operations/suggest.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { listRuns, runLogPath } from "../../runner/project/runs/records.ts";
import { QUICK_JAVA } from "../quick-java.ts";
import { problemOf, readColumns } from "../spark/sample.ts";
import { featureloom, jsonOf, printed } from "../targets/cli.ts";
import * as flights from "../targets/flights.ts";
import { SETTINGS } from "../targets/settings.ts";
import { podmanEnv } from "./rig/engine.ts";

const scratch = realpathSync(mkdtempSync(path.join(os.tmpdir(), "featureloom-docker-test-")));
const root = path.join(scratch, "my, flights");
const engine = { DOCKER_HOST: `unix://${process.env.DOCKER_RIG}/engine.sock`, DOCKER_BUILDKIT: "0" };
const box = {
  ...SETTINGS,
  type: "docker",
  engine: "docker",
  docker_args: { network: "none" },
  environment: { ...SETTINGS.environment, ...engine, JAVA_TOOL_OPTIONS: QUICK_JAVA },
};
const pod = {
  ...box,
  engine: "podman",
  environment: { ...box.environment, ...podmanEnv(process.env.DOCKER_RIG ?? "") },
};
const session = new Session();

async function inBox(more: Partial<Context> = {}): Promise<Context> {
  return { project: await openProject(root, { target: "box" }), session, ...more };
}

async function containers() {
  const { stdout } = await execa("docker", ["ps", "--all", "--quiet"], { env: engine });
  return stdout.split("\n").filter(Boolean);
}

beforeAll(async () => {
  const absent = { ...box, environment: { DOCKER_HOST: `unix://${scratch}/absent.sock` } };
  await flights.writeFlights(root, { box, pod, absent });
});

afterAll(async () => {
  await session.close();
  rmSync(scratch, { recursive: true, force: true });
});

describe("a warm driver in an image built from our pins", () => {
  test("gives the local target's features and verdict", async () => {
    const [local, boxed] = await Promise.all([
      flights.evaluateLocally(root),
      inBox().then((context) => evaluate(context, flights.QUESTION)),
    ]);
    await flights.expectSameVerdict(boxed, local);
  });

  test("suggests a feature", async () => {
    const { suggestions, leaks } = await suggest(await inBox(), {
      experiment: "delays",
      max: 1,
      budget: "1h",
    });
    expect([suggestions.length, leaks]).toEqual([1, []]);
  });

  test("reports an error at the user's line, with Java's options whole and secrets masked", async () => {
    const context = await inBox();
    expect(await problemOf(extract(context, { names: ["broken"] }))).toMatchObject(flights.BROKEN);
    const [record] = await listRuns(context.project, 1);
    const log = readFileSync(runLogPath(context.project, record.id), "utf8");
    expect(log).toContain("token: ********");
    expect(log).toContain(path.join(root, "features", "probes.py"));
  });

  test("is kept by Stop, and leaves no container once it is closed", async () => {
    const before = await containers();
    const stopped = extract(await inBox(flights.stopWhenAsleep()), { names: ["sleepy"] });
    expect(await problemOf(stopped)).toMatchObject({ exitCode: 130 });
    expect(before).toHaveLength(1);
    expect(await containers()).toEqual(before);
    await session.close();
    expect(await containers()).toEqual([]);
  });
});

test("with podman, what a user with no name in the image writes outside the project is theirs", async () => {
  const user = 43_210;
  const [own, out] = [path.join(scratch, "theirs"), path.join(scratch, "exports", "delays")];
  await flights.writeFlights(own, { pod });
  await execa("mkdir", [path.dirname(out), path.join(own, ".featureloom")]);
  await execa("chown", ["-R", `${user}:${user}`, own, path.dirname(out)]);
  for (const name of ["getuid", "getgid"] as const) vi.spyOn(process, name).mockReturnValue(user);
  const theirs = new Session();
  onTestFinished(() => theirs.close().finally(() => vi.restoreAllMocks()));

  const project = await openProject(own, { target: "pod" });
  const { rows } = await exportTable({ project, session: theirs }, { experiment: "delays", out });
  expect(new Set(readdirSync(out).map((name) => statSync(path.join(out, name)).uid))).toEqual(
    new Set([user]),
  );
  expect((await readColumns(out, "weekday")).weekday).toHaveLength(rows.train + rows.test);
});

test.each(["SIGINT", "SIGKILL"] as const)(
  "the container is gone after the command gets %s",
  async (signal) => {
    const run = featureloom(root, ["extract", "sleepy", "--target", "box"]);
    await printed(run, /Extracting sleepy/);
    run.kill(signal);
    await run;
    await expect.poll(containers, { timeout: signal === "SIGINT" ? 2_000 : 60_000 }).toEqual([]);
  },
);

test("submit runs a script that imports the project, and finds its failing line", async () => {
  const { error, stderr } = await jsonOf(root, "submit", "--target", "box", "script.py", "a b", "$HOME");
  expect(stderr).toContain("scaled 6 ['a b', '$HOME']");
  expect(error).toMatchObject({ message: "KeyError: 'on purpose'", file: "script.py", line: 4 });
});

test("shell, with podman, has the project's datasets", async () => {
  const input = 'print("rows", featureloom.dataset("weather").count())\n';
  expect((await featureloom(root, ["shell", "--target", "pod"], { input })).stdout).toContain("rows 26115");
});

test("doctor names the engine and the image, or says that the engine is out of reach", async () => {
  expect(await jsonOf(root, "doctor", "--target", "box")).toMatchObject({ ready: true });
  expect((await jsonOf(root, "doctor", "--target", "absent")).error).toMatchObject({ code: "no-engine" });
});
