import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "./saved-files.ts";
import { parquetFrom, shown, viewer } from "./viewer.ts";

const RISKY = `FROM (VALUES (-1, '=1+1'), (2, '@x'), (3, e'a\\t"b"'), (4, ''), (5, NULL)) t(n, "+note")`;
const columns = ["n", "+note"];

test("in CSV, text that would be a formula stays text, and a negative number stays a number", async () => {
  const file = join(folderWith(), "out.csv");
  await viewer(await parquetFrom(RISKY)).export({ view: {}, columns }, file);
  expect(readFileSync(file, "utf8")).toBe(`n,'+note\n-1,'=1+1\n2,'@x\n3,"a\t""b"""\n4,""\n5,\n`);
});

test("copied cells paste into a spreadsheet as text, and one cell is copied exactly", async () => {
  const { copy } = viewer(await parquetFrom(RISKY));
  expect(await copy({ view: {}, offset: 0, limit: 3, columns }, true)).toBe(
    `n\t'+note\n-1\t'=1+1\n2\t'@x\n3\t"a\t""b"""`,
  );
  expect(await copy({ view: {}, offset: 0, limit: 1, columns: ["+note"] }, false)).toBe("=1+1");
  await expect(copy({ view: {}, offset: 0, limit: 1e9, columns }, false)).rejects.toThrow("use Export");
});

test("a Parquet export holds the view's rows, in its order", async () => {
  const file = join(folderWith(), "out.parquet");
  const view = { where: ["n < 3"], sort: [{ column: "n", descending: true }] };
  await viewer(await parquetFrom(RISKY)).export({ view, columns }, file);
  expect((await shown(file)).rows.map(String)).toEqual(["2,@x", "-1,=1+1"]);
});

test("an export never replaces or joins the data on show", async () => {
  const folder = await parquetFrom({ "a.parquet": RISKY });
  const all = { view: {}, columns };
  await expect(viewer(folder).export(all, join(folder, "b.parquet"))).rejects.toThrow("Choose another place");
  const file = join(folder, "a.parquet");
  await expect(viewer(file).export(all, file)).rejects.toThrow("Choose another place");
});
