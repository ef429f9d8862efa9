import { appendFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { initProject } from "../../runner/operations/init.ts";
import { jsonOf } from "../targets/cli.ts";
import { root } from "./site.ts";
import { cluster } from "./targets.ts";

test("the search example labels its clicks, asks its service and gives a verdict on the cluster", async () => {
  const project = await initProject({
    dir: path.join(root, "..", `search ${Date.now()}`),
    example: "search",
  });
  appendFileSync(path.join(project.root, "featureloom.yaml"), stringify({ targets: { cluster } }));
  const command = "evaluate relevance --add query_tokens --target cluster";
  expect(await jsonOf(project.root, command)).toMatchObject({
    verdict: "better",
    delta: { unit: "query" },
    source: expect.stringMatching(/^hdfs:/) as unknown,
    warnings: [],
  });
});
