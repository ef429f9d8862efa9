import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { experimentFor } from "../../../runner/operations/experiment-for.ts";
import { checkProjectText } from "../../../runner/project/file/parse.ts";
import { openProject, projectFromText } from "../../../runner/project/file/project.ts";

const VALID = `datasets:
  flights: {path: flüge.csv}
experiments:
  delays:
    dataset: flights
    label: late
    features: [weather.precip]
`;

test.each([
  ["    label:", "    lable:", { line: 6, column: 5, endColumn: 10 }, 'Did you mean "label"?'],
  ["dataset: flights", "dataset: flight", { line: 5, column: 14 }, 'Did you mean "flights"?'],
  ["late\n", "late\n    task: binry\n", { line: 7, column: 11 }, 'Did you mean "binary"?'],
  ["late\n", "late\n    seed: soon\n", { line: 7 }, 'but found "soon"'],
  ["late\n", "late\n    label: again\n", { line: 7 }, "unique"],
  ["datasets:", "version: 2\ndatasets:", { line: 1 }, "update Featureloom"],
  ["label: late", "label:", { line: 6 }, "`label` is empty"],
  ["label: late", "label:\u00A0late", { line: 6, column: 11 }, "no-break space"],
  ["  flights: {", "  ../up: {", { line: 2 }, "Use only letters"],
  ["late\n", "late\n    split: {gap: 28d}\n", { line: 7 }, 'Set the `time` of the dataset "flights"'],
  ["late\n", "late\n    split: {backtest: 4}\n", { line: 7 }, "A `backtest` needs to know when"],
  ["late\n", "late\n    split: {gap: 28}\n", { line: 7 }, "with its unit"],
  ["late\n", "late\n    split: {gap: 1 month}\n", { line: 7 }, "with its unit"],
  ["late\n", "late\n    split: {backtest: 0}\n", { line: 7 }, "1"],
  ["csv}", "csv, known_after: 1d}", { line: 2 }, "Name that column in `time`"],
  ["csv}", "csv, time: at, known_after: 12}", { line: 2 }, "with its unit"],
  ["csv}", "csv, time: at, known_ahead: soon}", { line: 2 }, "Or write `always`"],
  ["csv}", "csv, time: at, known_after: 1d, known_ahead: 1d}", { line: 2 }, "Remove one of the two"],
])("with %j changed to %j, the mistake is underlined where it is", (right, wrong, place, message) => {
  const [first] = checkProjectText(VALID.replace(right, wrong));
  expect(first).toMatchObject({ file: "featureloom.yaml", ...place });
  expect(first?.message).toContain(message);
});

test("a file that is huge, or whose aliases multiply, is refused", () => {
  const levels = Array.from({ length: 30 }, (_, n) => `l${n + 1}: &l${n + 1} [*l${n}, *l${n}, *l${n}]`);
  expect(checkProjectText(["l0: &l0 [x]", ...levels].join("\n"))[0]?.message).toContain("aliases");
  expect(checkProjectText(`# ${"x".repeat(1_000_000)}`)[0]?.message).toContain("million characters");
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${VALID.replaceAll("\n", "\r\n")}`)],
  ["lone carriage returns", Buffer.from(VALID.replaceAll("\n", "\r"))],
  ["UTF-16 LE", Buffer.from(`\uFEFF${VALID}`, "utf16le")],
  ["UTF-16 BE", Buffer.from(`\uFEFF${VALID}`, "utf16le").swap16()],
])("a project saved with %s opens from a folder below it", async (_, bytes) => {
  const root = mkdtempSync(path.join(os.tmpdir(), "project-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(path.join(root, "featureloom.yaml"), bytes);
  mkdirSync(path.join(root, "features"));
  expect(await openProject(path.join(root, "features"))).toMatchObject({
    root,
    datasets: { flights: { path: "flüge.csv" } },
    experiments: { delays: { label: "late" } },
  });
});

test("an extractor runs in the only experiment that lists it, else in the only one", () => {
  expect(experimentFor(projectFromText("/p", VALID), ["unlisted"])).toBe("delays");
  const two = projectFromText("/p", `${VALID}  other: {dataset: flights, label: x}\n`);
  expect(experimentFor(two, ["weather"])).toBe("delays");
  expect(() => experimentFor(two, ["unlisted"])).toThrow(/any of delays, other.*--experiment/);
});
