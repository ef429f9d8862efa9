import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { lookOf } from "../../../extension/lenses/state.ts";
import { runRow } from "../../../extension/sidebar/run-row.ts";
import { exitCodeFor, type Condition } from "../../../runner/cli/fail-on.ts";
import { describeRun } from "../../../runner/cli/reports.ts";
import { audit } from "../../../runner/operations/audit.ts";
import { compareRuns } from "../../../runner/operations/compare.ts";
import type { Context } from "../../../runner/operations/context.ts";
import { evaluate } from "../../../runner/operations/evaluate.ts";
import { listExtractors } from "../../../runner/operations/list.ts";
import { predict } from "../../../runner/operations/predict.ts";
import { train } from "../../../runner/operations/train.ts";
import { openProject } from "../../../runner/project/file/project.ts";
import { keptLeaks } from "../../../runner/project/runs/kept-leaks.ts";
import { runFolder } from "../../../runner/project/runs/records.ts";
import { runHtml } from "../../../runner/project/runs/report/html.ts";
import { runMarkdown } from "../../../runner/project/runs/report/markdown.ts";
import { Session } from "../../../runner/spark/session.ts";
import { SHOP, shop } from "../authoring/shop.ts";
import { builtCli } from "../cli.ts";
import { audited, auditOf, backtestOf, evaluationOf, leakIn, oldRun, UNCHECKED } from "./results.ts";

const cli = builtCli();
const experiment = "returns";
const LEAKING = audited(["basket"], [leakIn("basket")]);
const CLEAN = audited(["basket"]);

/** The shop, with a driver that gives whatever answer it is told to. */
async function scriptedShop() {
  const { root } = await shop({ "features/spend.py": "def spend(raw_data): ...\n" });
  const project = () => openProject(root);
  async function answering(value: object, meanwhile?: () => void): Promise<Context> {
    const session = new Session();
    vi.spyOn(session, "warm").mockReturnValue();
    vi.spyOn(session, "send").mockImplementation(() => {
      meanwhile?.();
      return Promise.resolve({ value, inputs: [] });
    });
    return { project: await project(), session };
  }
  return {
    root,
    project,
    answering,
    edit: (name: string) => appendFileSync(path.join(root, "features", `${name}.py`), "\n"),
    standing: async () => (await keptLeaks(await project())).map(({ feature }) => feature).sort(),
  };
}

describe.each([
  ["the terminal", describeRun],
  ["Markdown", runMarkdown],
  ["HTML", runHtml],
])("in %s", (_, render) => {
  const textOf = (result: unknown) => render({ ...oldRun, warnings: [], result });

  test.each([
    ["a candidate", backtestOf(LEAKING)],
    ["a model", { ...evaluationOf(LEAKING), candidate: null, delta: null, verdict: null }],
    ["an audit", auditOf(LEAKING)],
  ])("%s that leaks says Leak, with the evidence, its line and what was not checked", (_, result) => {
    const text = textOf(result);
    expect(text).toContain("Leak: the audit caught basket.");
    expect(text).toContain("is 4.2, but 0.3 from what was known then");
    expect(text).toMatch(/features\/basket\.py(:|, line )2/);
    expect(text).toContain(UNCHECKED.slice(-40));
    expect(text).not.toMatch(/[Uu]nclear|Better|>better<|found no leak/);
  });

  test.each([evaluationOf(CLEAN), auditOf(CLEAN)])("an audit that finds nothing proves nothing", (result) => {
    expect(textOf(result)).toContain("no leak in basket. It can prove a leak, but not that there is none.");
    expect(textOf(result)).not.toContain("Leak");
  });

  test.each(["basket.size", "a_matrix"])("%s does not pass when its extractor is caught", (listed) => {
    expect(textOf(auditOf(audited([listed], [leakIn("basket")])))).not.toContain("found no leak");
  });

  test("a backtest shows each period, and its interval counts them", () => {
    const text = textOf(backtestOf(CLEAN));
    expect(text).toMatch(/2011-09-05 to 2011-09-26\D+9,000\D+1,500\D+0\.6000\D+0\.8000.*better/);
    expect(text).toMatch(/2011-10-03 09:30\D+10,500/);
    expect(text).toContain("over 4,000 customers and 9 periods");
  });

  test("a run from before the audit opens, and claims none", () => {
    expect(render(oldRun)).toContain("test AUC");
    expect(render(oldRun)).not.toMatch(/audit|period/);
  });
});

describe("a leak stands", () => {
  const both = auditOf(audited(["basket", "spend"], [leakIn("basket"), leakIn("spend")]));

  test("until its own code is edited, or a later audit of that feature finds none", async () => {
    const { answering, edit, standing } = await scriptedShop();
    await audit(await answering(both), { experiment, add: ["spend"] });
    expect(await standing()).toEqual(["basket", "spend"]);
    edit("spend");
    expect(await standing()).toEqual(["basket"]);
    await evaluate(await answering(evaluationOf(audited(["spend"]))), { experiment, add: ["spend"] });
    expect(await standing()).toEqual(["basket"]);
    await evaluate(await answering(evaluationOf(CLEAN)), { experiment, add: ["basket"] });
    expect(await standing()).toEqual([]);
  });

  test("until it is accepted, or its run is deleted", async () => {
    const { root, project, answering, standing } = await scriptedShop();
    const { run } = await audit(await answering(both), { experiment, add: ["spend"] });
    writeFileSync(path.join(root, "featureloom.yaml"), `${SHOP}    accept: {spend: It is a budget.}\n`);
    expect(await standing()).toEqual(["basket"]);
    rmSync(runFolder(await project(), run), { recursive: true });
    expect(await standing()).toEqual([]);
  });

  test("not in code that was edited while it ran", async () => {
    const { answering, edit, standing } = await scriptedShop();
    await audit(await answering(both, () => edit("spend")), { experiment, add: ["spend"] });
    expect(await standing()).toEqual(["basket"]);
  });

  test("in the lens, the list and the runs", async () => {
    const { root, project, answering } = await scriptedShop();
    await audit(await answering(auditOf(LEAKING)), { experiment });
    const looks = (await listExtractors(await project())).map((it) => `${it.name}: ${lookOf(it).text}`);
    expect(looks).toEqual(expect.arrayContaining(["basket: Leak in returns", "spend: not run yet"]));
    expect((await cli(["list"], { cwd: root })).stdout).toMatch(/basket .*Leak in returns/);
    expect((await cli(["runs"], { cwd: root })).stdout).toMatch(/succeeded +Leak +audit returns/);
  });
});

test.each([
  [evaluationOf(LEAKING), "Leak"],
  [evaluationOf(CLEAN), "better, AUC +0.200"],
  [auditOf(LEAKING), "Leak"],
  [auditOf(CLEAN), "no leak found"],
])("a run's row says what came of it (%#)", (result, description) => {
  expect(runRow("", { ...oldRun, warnings: [], result }).description?.split(" · ")).toEqual([
    expect.stringMatching(/\d:\d\d/),
    description,
  ]);
});

test("a run that leaks is never better than another, and no measure of one", async () => {
  const { answering } = await scriptedShop();
  const run = async (result: object) =>
    (await evaluate(await answering(result), { experiment, force: true })).run;
  const first = await run({ ...evaluationOf(audited([])), candidate: null });
  const [leaking, unaudited] = [await run(evaluationOf(LEAKING)), await run(evaluationOf(audited([])))];
  const pairing = { delta: evaluationOf(CLEAN).delta, verdict: "better" };
  const context = await answering({ pairings: [pairing, pairing] });
  expect((await compareRuns(context, [first, leaking, unaudited])).runs.slice(1)).toMatchObject([
    { pairing: { verdict: "unclear" }, leaks: [{ feature: "basket" }], unaudited: [] },
    { pairing: { verdict: "better" }, leaks: [], unaudited: ["basket"] },
  ]);
  expect((await compareRuns(context, [leaking, first])).runs[1]).toMatchObject({
    pairing: null,
    unpaired: "The first run has a leak in basket, so it is no measure of others.",
  });
});

test("a model that was trained on a leak says so again when it scores", async () => {
  const { root, answering, standing } = await scriptedShop();
  const saved = { model: "", holdout: null, searches: [], columns: [], keeps: [] };
  await train(await answering({ ...evaluationOf(LEAKING), ...saved }), { experiment });
  expect(await standing()).toEqual(["basket"]);
  const [input, out] = [path.join(root, "orders.csv"), path.join(root, "scores.csv")];
  const context = await answering({ out, rows: 1, columns: [] });
  const { warnings } = await predict(context, { experiment, input, out });
  expect(warnings).toEqual([{ code: "leakage", message: expect.stringMatching(/^Leak: .* basket,/) }]);
});

describe("--fail-on", () => {
  test.each<[string, Parameters<typeof exitCodeFor>[0], Condition[]]>([
    ["a better candidate", evaluationOf(CLEAN), []],
    ["a worse one", { verdict: "worse", leaks: [] }, ["worse"]],
    ["an unclear one", { verdict: "unclear", leaks: [] }, ["unclear"]],
    ["one that leaks", evaluationOf(LEAKING), ["leak", "unclear"]],
    ["an audit with a leak", auditOf(LEAKING), ["leak"]],
    ["an audit without", auditOf(CLEAN), []],
  ])("fails %s on the outcomes that it has", (_, result, failing) => {
    const conditions: Condition[] = ["leak", "worse", "unclear"];
    expect(conditions.filter((it) => exitCodeFor(result, [it]) === 3)).toEqual(failing);
    expect(exitCodeFor(result)).toBe(0);
  });

  test.each([
    ["evaluate returns --fail-on worse", "Name a feature with --add"],
    ["evaluate returns --drop price --fail-on leak", "featureloom audit --fail-on leak"],
    ["evaluate returns --add basket --watch --fail-on leak", "cannot be used with option '--watch'"],
    ["audit returns --fail-on better", "Choose from: leak, worse, unclear."],
  ])("refuses %s", async (words, remedy) => {
    const { exitCode, stderr } = await cli(words.split(" "), { cwd: (await shop()).root });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(remedy)]);
  });
});
