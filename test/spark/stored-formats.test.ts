// Each folder in fixtures/ is a project and its store, as one version of the formats left them. Never edit one.
import { cpSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { applyMatrix } from "../../runner/operations/matrices/apply.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { predict } from "../../runner/operations/predict.ts";
import { listRuns, runFolder, runIds } from "../../runner/project/runs/records.ts";
import { runMarkdown } from "../../runner/project/runs/report/markdown.ts";
import { readColumns, Sample } from "./sample.ts";

const FIXTURES = path.join(import.meta.dirname, "fixtures");

test.each(readdirSync(FIXTURES))("runs, models and matrix instances of %s open whole", async (version) => {
  const sample = new Sample();
  cpSync(path.join(FIXTURES, version), sample.root, { recursive: true });
  rmSync(sample.path("visits.csv"));
  const context = await sample.context();
  const { project } = context;
  const runs = await listRuns(project);
  expect(runs.map(({ id }) => id).reverse()).toEqual(await runIds(project));
  expect(runs.map(runMarkdown).join()).toMatch(/dropping user.*test AUC 0.813/i);

  const input = sample.path("new.csv");
  const trainings = runs.filter(({ command }) => command === "train");
  expect(trainings.map(({ experiment }) => experiment)).toEqual(["line", "trees"]);
  for (const { id, experiment } of trainings) {
    const out = sample.path(`${id}.parquet`);
    expect(await predict(context, { experiment: experiment ?? "", input, out })).toMatchObject({
      warnings: [],
    });
    const { baseline = [] } = await readColumns(path.join(runFolder(project, id), "predictions.parquet"));
    const { score } = await readColumns(out, "score", "visit");
    expect(score).toEqual(baseline.map((value) => expect.closeTo(Number(value), 9)));
  }

  const bundled = await bundle(context, { experiment: "trees", out: sample.path("bundle") });
  expect(bundled).toMatchObject({ checked: { against: "recorded" }, warnings: [{ code: "not-audited" }] });

  const out = sample.path("encoded");
  expect(await applyMatrix(context, { matrix: "ads", input: { path: input }, out })).toMatchObject({
    rows: 20,
    width: 5,
  });
});
