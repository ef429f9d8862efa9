// Launches that MjoLniR itself planned. Its example names real hosts, so these are dry runs only.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { builtCli } from "../cli.ts";

const FOLDER = path.resolve(import.meta.dirname, "../../../../shared/data/mjolnir");
const present = existsSync(path.join(FOLDER, "expected.json"));
const recorded = present
  ? JSON.parse(readFileSync(path.join(FOLDER, "expected.json"), "utf8"))
  : { cases: [] };

interface Launch {
  argv: string[];
  env: object | null;
}

/** Python 2 took the profiles in the order of their hashes. */
function inAnyOrder(launches: Launch[]) {
  const isWiki = (word: string) => /^[a-z]+wiki$/.test(word);
  return launches
    .map(({ argv, ...rest }) => ({
      ...rest,
      argv: [...argv.filter((word) => !isWiki(word)), ...argv.filter(isWiki).sort()],
    }))
    .sort((a, b) => a.argv.join().localeCompare(b.argv.join()));
}

describe("MjoLniR's example", () => {
  const featureloom = builtCli();

  test("has recorded cases", ({ skip }) => {
    skip(!present, "MjoLniR's example and its recorded launches are not beside the checkout.");
    expect(recorded.cases.length).toBeGreaterThan(10);
  });

  for (const {
    name,
    args,
    cwd,
    launches,
    error,
    prerequisite_errors,
    profile_order_is_arbitrary,
  } of recorded.cases)
    test(name, async () => {
      const deletes = args.includes("collect_and_train") ? ["--delete-collected"] : [];
      const config = path.join(FOLDER, "example_train.yaml");
      const call = ["spark", "--config", config, "--dry-run", "--json", ...deletes, ...args];
      const { stdout, exitCode } = await featureloom(call, { env: recorded.caller_env });
      const result = JSON.parse(stdout);
      expect(exitCode).toBe(error ? 2 : 0);
      if (error) return expect(result.error.message).toContain(error.replace("Exception: ", ""));

      const arranged = profile_order_is_arbitrary ? inAnyOrder : (all: Launch[]) => all;
      expect(arranged(result.launches)).toEqual(
        arranged(launches.map((launch: Launch) => ({ ...launch, cwd }))),
      );
      const absent = (problem: string) => !existsSync(path.resolve(cwd, problem.replace(/^.*?: /, "")));
      expect(result.problems).toEqual(prerequisite_errors.filter(absent));
    });
});
