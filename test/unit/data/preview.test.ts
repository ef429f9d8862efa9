import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { previewCommand } from "../../../runner/cli/commands/preview.ts";
import { folderWith } from "./saved-files.ts";

/** What `featureloom preview` prints for a small file, and its exit code. */
async function preview(...flags) {
  const file = join(folderWith({ "t.csv": 'id,note\n9007199254740993,"a\n\x1b[2Jb"\n2,\n3,c\n' }), "t.csv");
  const [out, err] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockReturnValue(true),
  );
  onTestFinished(() => void (process.exitCode = undefined));
  await previewCommand().parseAsync([file, ...flags], { from: "user" });
  const text = out.mock.calls.map(([chunk]) => chunk).join("");
  for (const spy of [out, err]) spy.mockRestore();
  return { text, json: flags.includes("--json") && JSON.parse(text), exitCode: process.exitCode ?? 0 };
}

test("each cell is its exact text or null, and the count is of all rows that match", async () => {
  expect(
    (await preview("--json", "--sort", "id:desc", "--where", "id <> 3", "--limit", "1", "--offset", "1"))
      .json,
  ).toMatchObject({
    status: "succeeded",
    columns: [
      { name: "id", type: "bigint" },
      { name: "note", type: "string" },
    ],
    rowCount: 2,
    rows: [["2", null]],
  });
});

test("--summary describes the result of --sql", async () => {
  const { summary } = (await preview("--json", "--summary", "--sql", "SELECT id FROM data")).json;
  expect(summary).toMatchObject([{ name: "id", nulls: 0, distinct: 3, min: "2", max: "9007199254740993" }]);
});

test("a value cannot break a line or command the terminal", async () => {
  expect((await preview()).text).toContain("9007199254740993  a\\n\\x1b[2Jb\n");
  const summary = await preview("--summary", "--sql", "SELECT note FROM data");
  expect(summary.text).toMatch(/^[^\p{Cc}]+(\n[^\p{Cc}]*){4}$/u);
});

test("what was detected can be overridden", async () => {
  expect((await preview("--json", "--no-header", "--null", "note")).json.rows[0]).toEqual(["id", null]);
});

test("a wrong call exits with 2", async () => {
  expect(await preview("--json", "--sort", "idd")).toMatchObject({
    exitCode: 2,
    json: { status: "failed", error: { code: "unknown-column" } },
  });
});
