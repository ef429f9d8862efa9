import { expect, test } from "vitest";
import {
  audited,
  auditOf,
  backtestOf,
  evaluationOf,
  leakIn,
  oldRun,
  UNCHECKED,
} from "../unit/audit/results.ts";
import { bothPages, chartsOf } from "./pages.ts";

const HOSTILE = "<img src=x><b>";
const LEAKING = audited(["price", "basket"], [leakIn("basket", `is ${HOSTILE}`)]);

test.each([
  ["leak", evaluationOf(LEAKING)],
  ["audit", auditOf(LEAKING)],
])("a leak takes the verdict's place, with its evidence as text (%s)", async (name, result) => {
  const { view, report } = await bothPages(name, { ...oldRun, warnings: [], result });
  expect(await view.locator(".verdict.leak").innerText()).toMatch(/^✖ Leak\s+The audit caught basket\./);
  expect(await view.getByLabel("Leaks").innerText()).toMatch(
    /^basket reads the future.*basket\.py, line 2$/s,
  );
  for (const page of [view, report]) {
    for (const text of [HOSTILE, UNCHECKED.replaceAll("`", ""), "found no leak in price"])
      expect(await page.getByText(text).count()).toBe(1);
    expect(await page.locator("img").count()).toBe(0);
    expect(await chartsOf(page)).not.toHaveProperty(["Change in test AUC"]);
  }
});

test("a backtest has a row for each period", async () => {
  const result = backtestOf(audited(["basket"]));
  const { view } = await bothPages("backtest", { ...oldRun, warnings: [], result });
  expect(await view.locator(".verdict.better").innerText()).toContain("4,000 customers and 9 periods");
  expect(await view.getByLabel("Backtest").locator("tbody tr").allInnerTexts()).toEqual([
    "2011-09-05 to 2011-09-26\tbetter\t+0.200\t+0.150 to +0.250\t0.6000\t0.8000\t9,000\t1,500",
    "2011-10-03 09:30\tbetter\t+0.200\t+0.150 to +0.250\t0.6000\t0.8000\t10,500\t1,500",
  ]);
});
