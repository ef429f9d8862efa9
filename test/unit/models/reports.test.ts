import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Session } from "../../../runner/spark/session.ts";
import type { Evaluation, Metrics } from "../../../runner/contract/results.ts";
import { compareRuns } from "../../../runner/operations/compare.ts";
import type { Context } from "../../../runner/operations/context.ts";
import { describeCall } from "../../../runner/operations/request/learning.ts";
import { recorded } from "../../../runner/operations/run.ts";
import { projectFromText } from "../../../runner/project/file/project.ts";
import { readRun } from "../../../runner/project/runs/records.ts";
import { runHtml } from "../../../runner/project/runs/report/html.ts";
import { runMarkdown } from "../../../runner/project/runs/report/markdown.ts";
import { countTry } from "../../../runner/project/runs/tries.ts";
import { verdictSentence } from "../../../runner/project/runs/verdict.ts";

const HOSTILE = "<script>x</script> | *@all*";

function contextOf(split = "{}"): Context {
  const root = mkdtempSync(path.join(os.tmpdir(), "featureloom-reports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const text = `datasets: {d: {path: d.csv}}\nexperiments: {e: {dataset: d, label: y, split: ${split}}}`;
  return { project: projectFromText(root, text), session: new Session() };
}

/** Made up. */
function evaluation(metrics: Metrics, testRows = "a", model = "m"): Evaluation {
  const report = (...features: string[]) => ({ features, without: [], train: metrics, test: metrics });
  const empty = {
    roc: [],
    precisionRecall: [],
    calibration: [],
    confusion: [],
    confusionMatrix: null,
    coefficients: [],
    learningCurve: null,
  };
  return {
    rows: { train: 8, test: 2 },
    sample: false,
    source: "",
    extractors: [],
    task: "binary",
    metric: "auc",
    constant: { auc: 0.5 },
    displayed: null,
    baseline: report(),
    candidate: report(HOSTILE),
    delta: {
      value: 0.002,
      low: -0.018,
      high: 0.022,
      unit: "day",
      units: 40,
      periods: null,
      detectable: 0.028,
    },
    verdict: "unclear",
    slices: [],
    charts: { baseline: { ...empty, importance: [{ name: HOSTILE, share: 1 }] }, candidate: null },
    parts: [],
    periods: [],
    leaks: [],
    audit: { features: [], notes: [] },
    queries: null,
    predictions: "",
    trainedIn: "driver",
    provenance: { versions: {}, data: "", testRows, model, code: { folder: "", files: {} } },
  };
}

async function record(context: Context, result: Evaluation): Promise<string> {
  const about = describeCall(context, "evaluate", { experiment: "e" }, [HOSTILE]);
  return (await recorded(context, about, () => Promise.resolve(result))).run;
}

test("an unclear verdict says how large a gain could have been detected", () => {
  expect(verdictSentence(evaluation({ auc: 0.6 }))).toMatch(
    /^Unclear.*could have detected a gain of about 0\.028\.$/,
  );
});

test("the user's text stays text in both reports", async () => {
  const context = contextOf();
  const run = await readRun(context.project, await record(context, evaluation({ auc: 0.6 })));
  expect(runHtml(run)).toContain("adding &#60;script&#62;x");
  expect(runHtml(run)).not.toMatch(/<script|https?:/);
  expect(runMarkdown(run)).toContain("\\<script\\>x\\</script\\> \\| \\*@&#8203;all\\*");
});

test("NaN or infinity in one of two runs leaves both listed, and only those cells undefined", async () => {
  const context = contextOf();
  const sound = await record(context, evaluation({ auc: 0.6, ap: 0.3, logloss: 0.5 }));
  const odd = await record(context, evaluation({ auc: NaN, ap: 0.4, logloss: Infinity }, "other rows"));
  expect((await compareRuns(context, [sound, odd])).runs.map(({ test }) => test)).toEqual([
    { auc: 0.6, ap: 0.3, logloss: 0.5 },
    { auc: null, ap: 0.4, logloss: null },
  ]);
});

test.each([
  ["{}", [21]],
  ["{holdout: a > 1}", []],
])("with the split %s, test rows count as reused at tries %j", async (split, expected) => {
  const [context, warned] = [contextOf(split), [] as number[]];
  for (const tried of [1, ...Array.from({ length: 21 }, (_, n) => n + 1)]) {
    await countTry({ ...context, onEvent: () => warned.push(tried) }, "e", {
      ...evaluation({}, "a", `model ${tried}`),
      candidates: [],
    });
  }
  expect(warned).toEqual(expected);
});
