import { describe, expect, test } from "vitest";
import { withSpellings } from "../../../runner/data/spellings.ts";
import { imported } from "./imported.ts";

/** Imports `later` as a test set of `training`. */
async function readLike(training: string, later: string) {
  const { schema, spellings } = await imported(training);
  const columns = schema.split(", ").map((column) => column.split(" "));
  const like = withSpellings(
    columns.map(([name, type]) => ({ name, type })),
    spellings,
  );
  const { rows, ...rest } = await imported(later, { like });
  return { ...rest, values: rows.map((row) => row[1]) };
}

const column = (...values: string[]) => ["id\tx", ...values.map((value, at) => `${at}\t${value}`)].join("\n");

describe("a later file", () => {
  test.each([
    ['id,x\n1,"a"\n2,""\n', '"id","x"\n"1","a"\n"2",""\n', ""],
    ['"id","x"\n"1","a"\n"2",""\n', 'id,x\n1,"a"\n2,""\n', null],
  ])("reads empty quotes as training did, however it quotes", async (training, later, empty) => {
    expect((await readLike(training, later)).values).toEqual(["a", empty]);
  });

  test.each([
    ["keeps training's thousands", ["1.250,5", "3,5"], ["980", "1.250"], "double", ["980.0", "1250.0"]],
    ["keeps training's fractions", ["1.5", "2.25"], ["1.250"], "double", ["1.25"]],
    ["keeps training's commas for thousands", ["1,250.5"], ["1,250"], "double", ["1250.0"]],
    ["keeps day first", ["31/01/2024"], ["01/02/2024"], "date", ["2024-02-01"]],
    ["keeps month first", ["01/31/2024"], ["01/02/2024", "03/03/2024"], "date", ["2024-01-02", "2024-03-03"]],
    ["keeps codes as text", ["007", "7"], ["7", "12"], "string", ["7", "12"]],
    ["keeps the type of a column that it leaves empty", ["1.5"], ["", "NaN"], "double", [null, null]],
    ["may write dates in a way that leaves no doubt", ["31/01/2024"], ["2024-02-01"], "date", ["2024-02-01"]],
    ["may write numbers in a way that leaves no doubt", ["1.250,5"], ["980.5"], "double", ["980.5"]],
    ["loses no fraction to training's whole numbers", ["1", "2"], ["3.5"], "double", ["3.5"]],
  ])("%s", async (_, training, later, type, values) => {
    expect(await readLike(column(...training), column(...later))).toMatchObject({
      schema: `id bigint, x ${type}`,
      values,
      misfits: {},
    });
  });

  test("takes the thousands of a column of whole numbers from the rest of training's table", async () => {
    const { values } = await readLike("id\tx\tprice\n0\t980\t1,5", "id\tx\tprice\n0\t1.000\t2");
    expect(values.map(Number)).toEqual([1000]);
  });

  test("in JSON has JSON's numbers", async () => {
    expect((await readLike(column("1.250,5"), '{"id": 0, "x": 1.234}')).values).toEqual(["1.234"]);
  });

  test.each([
    [
      ["1.250,5"],
      ["1.250", "980.5"],
      'line 3, column "x": "980.5" is not of type double, as the column was in training (numbers with a decimal comma)',
    ],
    [["31/01/2024"], ["01/02/2024", "01/13/2024"], 'line 3, column "x": "01/13/2024" is not of type date'],
    [["1"], ["2", "many"], 'line 3, column "x": "many" is not of type bigint'],
  ])("after %j names what does not fit in %j", async (training, later, fault) => {
    const { misfits, values } = await readLike(column(...training), column(...later));
    expect(misfits.x).toContain(`data.txt, ${fault}`);
    expect(values).toEqual(later);
  });
});
