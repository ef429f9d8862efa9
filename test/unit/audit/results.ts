// Made-up leaks and periods, on a run that the first release stored.
import { readFileSync } from "node:fs";
import { installedPath } from "../../../runner/base/system/installation.ts";
import type { Audited, Leak } from "../../../runner/contract/audit-results.ts";
import {
  evaluationSchema,
  extractionSchema,
  type Evaluation,
  type Period,
} from "../../../runner/contract/results.ts";
import type { RunRecord } from "../../../runner/project/runs/records.ts";

const STORED = installedPath("test/spark/fixtures/version-1/store/runs/20261224-052640-5730174/run.json");
export const oldRun = JSON.parse(readFileSync(STORED, "utf8")) as RunRecord;

export const UNCHECKED = 'The dataset "items" has no `time`, so what is read from it could not be checked.';

export function leakIn(feature: string, evidence = "is 4.2, but 0.3 from what was known then"): Leak {
  const message = `${feature} reads "orders" too early. On 2024-01-05 at 10:00 it ${evidence}. Use \`featureloom.history\`.`;
  return {
    feature,
    code: "future-leak",
    dataset: "orders",
    message,
    file: `features/${feature}.py`,
    line: 2,
  };
}

export function audited(features: string[], leaks: Leak[] = []): Audited {
  return { leaks, audit: { features, notes: [{ feature: null, code: "unchecked", message: UNCHECKED }] } };
}

/** The answer of `audit`. */
export function auditOf(found: Audited) {
  return { ...extractionSchema.strip().parse(oldRun.result), ...found };
}

/** The answer of `evaluate`, for a candidate that gains much. */
export function evaluationOf(found: Audited): Evaluation {
  const old = evaluationSchema.strip().parse(oldRun.result);
  return {
    ...old,
    ...found,
    baseline: { ...old.baseline, features: ["price"], test: { ...old.baseline.test, auc: 0.6 } },
    candidate: { ...old.baseline, features: ["price", "basket"], test: { ...old.baseline.test, auc: 0.8 } },
    delta: {
      value: 0.2,
      low: 0.15,
      high: 0.25,
      unit: "customer",
      units: 4000,
      periods: null,
      detectable: 0.07,
    },
    verdict: found.leaks.length > 0 ? "unclear" : "better",
  };
}

export function backtestOf(found: Audited): Evaluation {
  const whole = evaluationOf(found);
  const period = (first: string, last: string, train: number): Period => ({
    first: `${first}:00+00:00`,
    last: `${last}:00+00:00`,
    rows: { train, test: 1500 },
    baseline: { auc: 0.6 },
    candidate: { auc: 0.8 },
    delta: whole.delta,
    verdict: whole.verdict,
  });
  return {
    ...whole,
    delta: whole.delta && { ...whole.delta, periods: 9 },
    periods: [
      period("2011-09-05T00:00", "2011-09-26T23:00", 9000),
      period("2011-10-03T09:30", "2011-10-03T09:30", 10500),
    ],
  };
}
