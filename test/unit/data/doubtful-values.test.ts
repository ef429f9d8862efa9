import { describe, expect, test } from "vitest";
import { imported, late } from "./imported.ts";

describe("the decimal mark comes from the columns that can be read in only one way", () => {
  test.each([
    ["a;b\n1.234;2,5\n", "1234.0"],
    ["a;b\n1.234;2.5\n", "1.234"],
    ["a;b\n1,234;2.5\n", "1234.0"],
    ["a;b\n1,234;2\n", "1.234"],
    ["a\tb\n1,234\t2,5\n", "1.234"],
    ["a,b\n1.234,2\n", "1.234"],
  ])("%j", async (content, value) => {
    const { schema, rows } = await imported(content);
    expect([schema.split(",")[0], rows[0][0]]).toEqual(["a double", value]);
  });

  test("1.234 between semicolons is otherwise ambiguous, until its type is given", async () => {
    const content = "a;b\n1.234;2\n";
    expect(await imported(content)).toMatchObject({
      schema: "a string, b bigint",
      notes: expect.stringContaining("fractions or thousands"),
    });
    expect((await imported(content, { columns: { a: "double" } })).rows).toEqual([["1.234", "2"]]);
  });
});

test("a column of mostly numbers names the value that keeps it text, but codes need no excuse", async () => {
  const { schema, notes } = await imported("zip,price\n01067,1.5\n10115,#DIV/0!\n20095,2\n");
  expect(schema).toBe("zip string, price string");
  expect(notes).toContain('line 3, column "price": "#DIV/0!"');
  expect(notes).not.toContain("zip");
});

test("a column that is empty at first is typed by its later values", async () => {
  expect((await imported(late("a,b", "1,", "1,2.5"))).schema).toBe("a bigint, b double");
});

test("names keep their spaces, dots, accents and case, and years can be names", async () => {
  expect((await imported("Unit Price,a.b,Größe,größe\n1,2,3,4\n")).schema).toBe(
    "Unit Price bigint, a.b bigint, Größe bigint, größe_2 bigint",
  );
  expect((await imported("country,2022,2023\nNA,5,6\n")).rows).toEqual([["NA", "5", "6"]]);
});

test("spaces after most commas do not split a quoted field", async () => {
  expect((await imported('id, name\n1, Bo\n2,"Smith, J"\n')).rows[1]).toEqual(["2", "Smith, J"]);
});

test("a line of blanks inside quotes is kept", async () => {
  expect((await imported('a,b\n1,"x\n \ny"\n \n2,z\n')).rows).toEqual([
    ["1", "x\n \ny"],
    ["2", "z"],
  ]);
});

describe("JSON fields are typed as CSV's are", () => {
  test("dates in any usual spelling, NA among numbers, and digits in quotes", async () => {
    expect(
      await imported('{"day": "31.01.2024", "n": 1, "id": "12"}\n{"n": "NA", "id": "13"}\n'),
    ).toMatchObject({
      schema: "day date, n bigint, id string",
      rows: [
        ["2024-01-31", "1", "12"],
        [null, null, "13"],
      ],
    });
  });

  test("no digit is lost", async () => {
    const { rows } = await imported(
      '{"a": 9007199254740993, "b": 123456789012345678901234567890}\n{"a": 1.5}\n',
    );
    expect(rows[0]).toEqual(["9007199254740993", "123456789012345678901234567890"]);
  });

  test("a declared type rounds nothing", async () => {
    await expect(imported('{"a": 1}\n{"a": 1.5}\n', { columns: { a: "int" } })).rejects.toThrow(
      'record 2, column "a": "1.5"',
    );
    expect((await imported('{"a": [1, 2]}\n', { columns: { a: "array<int>" } })).schema).toBe("a array<int>");
  });

  test.each([
    ['{"a": 1}\n{"A": 2}\n', "more than one letter case"],
    ['{"a": 1, "": 2}\n', "an empty key"],
    ['{"a": 1}\n\n{"a": }\n{"a": 3}\n', "line 3: this is not a JSON object"],
    ['{"a": 1}\n5\n', "line 2: this is not a JSON object"],
  ])("%j is refused", async (content, message) => {
    await expect(imported(content)).rejects.toThrow(message);
  });
});

describe("limits", () => {
  test.each([
    ["a first line", () => "x".repeat(3e6), "line 1: the row is longer than 2 MB"],
    [
      "a later line",
      () => late("a,b", "1,2", `1,${"x".repeat(3e6)}\n1,2`),
      "line 5002: the row is longer than 2 MB",
    ],
    ["columns", () => `${"a,".repeat(10_000)}a\n`, "has 10,001 columns"],
    ["a JSON record", () => `{"a": "x"}\n{"a": "${"x".repeat(7e7)}"}\n`, "longer than 16 MB"],
  ])("%s", async (_, content, message) => {
    await expect(imported(content())).rejects.toThrow(message);
  });

  test("a JSON array may be one long line", async () => {
    const { rows } = await imported(JSON.stringify(Array(3000).fill({ a: "x".repeat(1000) })));
    expect(rows).toHaveLength(3000);
  });
});

describe("a separator that first shows beyond the sample is judged like any other", () => {
  test.each([{}, { a: "double" }, { a: "decimal(9,3)" }])("with decimal commas and %j", async (columns) => {
    const { rows } = await imported(late("a;b", "7;2,5", "1.234;2,5"), { columns });
    expect(Number(rows.at(-1)[0])).toBe(1234);
  });

  test.each(["7;2", "NaN;2\n7;2"])("with nothing to go by, after %j", async (row) => {
    expect(await imported(late("a;b", row, "1.234;2"))).toMatchObject({
      schema: "a string, b bigint",
      notes: expect.stringContaining("such as 1.234 could be fractions or thousands"),
    });
  });
});

test("a declared decimal does not take 25,000 for 25", async () => {
  const options = { columns: { a: "decimal(9,2)" } };
  expect((await imported("a\tb\n25,000\t1.5\n", options)).rows[0][0]).toBe("25000.00");
  expect((await imported("a\tb\n25,000\t1,5\n", options)).rows[0][0]).toBe("25.00");
  await expect(imported("a\tb\n25,000\t1\n", options)).rejects.toThrow(
    "decimal comma or numbers with grouped",
  );
  for (const row of ["2.555\t1.5", "2,555\t1,5", "2.555\t1"])
    await expect(imported(`a\tb\n${row}\n`, options)).rejects.toThrow("is not of type decimal(9,2)");
});

test("a misspelt name in `columns` is an error, and does not move the other names", async () => {
  const content = "price,count\n1,2\n";
  await expect(imported(content, { columns: { count: "int", prize: "int" } })).rejects.toThrow('"prize"');
  expect((await imported(content, { columns: { cost: "int", count: "int" } })).schema).toBe(
    "cost int, count int",
  );
});

describe("a later file keeps its first row", () => {
  test.each([
    ["that holds a column's name", "kind,name,n\na,b,1\n", "name,c,2\n"],
    ["that is empty under an empty name", ",name,n\n0,b,1\n", ",c,2\n"],
    ["that looks like a title", "kind,name,note\na,b,c\n", "x,,\nd,e,f\n"],
  ])("%s", async (_, first, second) => {
    const { rows } = await imported({ "a.csv": first, "b.csv": second });
    expect(
      rows
        .slice(1)
        .map((row) => `${row.join(",")}\n`)
        .join(""),
    ).toBe(second);
  });

  test("unless that could as well be its header, which is said", async () => {
    const files = { "a.csv": "kind,name,note\na,b,c\n", "b.csv": "name,x,y\nd,e,f\n" };
    await expect(imported(files)).rejects.toThrow("could be its header or a row of data");
    expect((await imported(files, { header: true })).schema).toContain("x string");
  });
});
