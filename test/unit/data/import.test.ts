import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { imported, late } from "./imported.ts";

const CLEAN = "id,café,price,day\n007,Zoë €,1.5,2024-01-31\n010,NA,NA,2024-02-01\n";

describe("a file gives the same table however it was saved", () => {
  test.each([
    ["clean", CLEAN],
    ["byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
    ["UTF-16 without a mark", iconv.encode(CLEAN, "utf-16be")],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["mixed line ends", CLEAN.replace("\n", "\r\n")],
    ["gzip", gzipSync(CLEAN)],
    ...["\t", "|", "::", "\x01"].map((mark) => [JSON.stringify(mark), CLEAN.replaceAll(",", mark)]),
    ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replace("1.5", "1,5")],
    ["a title", `Prices in 2024\n\n${CLEAN}`],
    ["a padded title", `Prices,,,\n,,,\n${CLEAN}`],
    ["empty rows", `${CLEAN.replace("31\n", "31\n\n,,,\n")}\n\n`],
    ["lines of blanks", CLEAN.replace("31\n", "31\n  \n\t\n")],
    ["a space after each comma", CLEAN.replaceAll(",", ", ")],
    ["every field quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["\\N", CLEAN.replace("NA,NA", "NA,\\N")],
    ["day first", CLEAN.replace(/(\d{4})-(\d+)-(\d+)/g, "$3/$2/$1")],
    ["month first", CLEAN.replace(/(\d{4})-(\d+)-(\d+)/g, "$2/$3/$1")],
    ["dotted dates", CLEAN.replace(/(\d{4})-(\d+)-(\d+)/g, "$3.$2.$1")],
    ["month names", CLEAN.replace("2024-01-31", "31 Jan 2024").replace("2024-02-01", '"February 1, 2024"')],
  ])("%s", async (_, content) => {
    expect(await imported(content)).toMatchObject({
      schema: "id string, café string, price double, day date",
      rows: [
        ["007", "Zoë €", "1.5", "2024-01-31"],
        ["010", "NA", null, "2024-02-01"],
      ],
    });
  });
});

test("timestamps become instants in UTC", async () => {
  const { schema, rows } = await imported(
    "t\n2013-01-01T10:00:00Z\n2013-01-01 12:00+02:00\n2013-01-01 10:00\n",
  );
  expect(schema).toBe("t timestamp");
  expect(rows.flat()).toEqual(Array(3).fill("2013-01-01 10:00:00+00"));
});

test("quoted fields keep separators, line breaks and quotes, also as Spark escapes them", async () => {
  expect((await imported('a,b\n1,"x,\n""y"""\n')).rows).toEqual([["1", 'x,\n"y"']]);
  expect((await imported('a,b\n1,"say \\"y\\", then"\n')).rows).toEqual([["1", 'say "y", then']]);
  expect((await imported('a\tb\n1\t"Up" (2009)\n')).rows).toEqual([["1", '"Up" (2009)']]);
});

describe("a value late in the file is never lost", () => {
  test.each([
    ["2.5", "double"],
    ["12345678901234567890", "decimal(38,0)"],
    ["007", "string"],
    ["many", "string"],
  ])("%s widens whole numbers to %s", async (value, type) => {
    const { schema, rows } = await imported(late("a,b", "1,2", `1,${value}`));
    expect([schema, rows.length, rows.at(-1)]).toEqual([`a bigint, b ${type}`, 5001, ["1", value]]);
  });

  test("a column that became text says which value made it so", async () => {
    expect((await imported(late("a,b", "1,2", "1,many"))).notes).toContain('line 5002, column "b": "many"');
  });

  test("a declared type names the file, line and column", async () => {
    await expect(imported('a,b\n"x\ny",1\n\nz,1.5\n', { columns: { b: "int" } })).rejects.toThrow(
      /data.txt, line 5, column "b": "1.5" is not of type int/,
    );
  });

  test("a row of another width names its line", async () => {
    await expect(imported(late("a,b", "1,2", "1,2,3"))).rejects.toThrow(/line 5002: the row has more fields/);
  });

  test("an accent decides the encoding", async () => {
    const { rows } = await imported(iconv.encode(late("a,b", `1,${"x".repeat(300)}`, "2,é"), "windows-1252"));
    expect(rows.at(-1)).toEqual(["2", "é"]);
  });
});

test.each([
  ["01/02/2024", "day/month/year or month/day/year"],
  ['"1,234"', "decimal comma or numbers with grouped thousands"],
])("%s is ambiguous, so it stays text and the notes say why", async (value, readings) => {
  const { schema, notes } = await imported(`a,b\n1,${value}\n`);
  expect(schema).toBe("a bigint, b string");
  expect(notes).toContain(readings);
});

test("`columns` names and types a file without a header", async () => {
  const columns = { user: "int", movie: "string", hits: "array<bigint>" };
  expect(await imported("1::42::[1, 2]\n", { columns })).toMatchObject({
    schema: "user int, movie string, hits array<bigint>",
    rows: [["1", "42", "[1, 2]"]],
  });
});

test("`nulls` applies to every column", async () => {
  expect((await imported("a,b\n-1,?\n2,NA\n", { nulls: ["-1", "?"] })).rows).toEqual([
    [null, null],
    ["2", "NA"],
  ]);
});

test("the files of a folder are united by name, in order, with their partitions", async () => {
  expect(
    await imported({ "y=1/a.csv": "a,b\n1,x\n", "y=1/b.csv": "", "y=2/a.csv": "B,a\nz,2\n" }),
  ).toMatchObject({
    schema: "a bigint, b string, y bigint",
    rows: [
      ["1", "x", "1"],
      ["2", "z", "2"],
    ],
  });
});

describe("JSON", () => {
  const records = [
    { id: "007", user: { tags: ["a"] }, at: "2024-01-31T10:00:00Z", clock: "10:00:00" },
    { id: "8", extra: 1.5 },
  ];
  const lines = records.map((record) => JSON.stringify(record)).join("\n");

  test.each([
    ["lines", lines],
    ["an array", JSON.stringify(records, null, 2)],
    ["gzip", gzipSync(lines)],
    ["UTF-16", iconv.encode(lines, "utf-16le", { addBOM: true })],
  ])("as %s", async (_, content) => {
    const { schema, rows } = await imported(content);
    expect(schema).toBe(
      "id string, user struct<tags:array<string>>, at timestamp, clock string, extra double",
    );
    expect(rows[0]).toEqual(["007", "{'tags': [a]}", "2024-01-31 10:00:00+00", "10:00:00", null]);
  });

  test("a broken line is named", async () => {
    await expect(imported(`${lines}\n{"id": \n${lines}`)).rejects.toThrow(/data.txt.*line/);
  });
});

describe("recsys2021", () => {
  const user = ["0123", "5", "6", "false", "1500000000"];
  const tweet = [
    "101\t102",
    "",
    "1E5",
    "Photo",
    "",
    "",
    '"Quote',
    "AB",
    "1612000000",
    ...user,
    ...user,
    "true",
  ];
  const read = (fields) => imported(`${fields.join("\x01")}\n`, { format: "recsys2021" });

  test("keeps ids, lists and quotes as they are", async () => {
    const { rows } = await read([...tweet, "", "", "", "1612000001"]);
    expect(rows).toEqual([[...tweet.map((field) => field || null), null, null, null, "1612000001"]]);
  });

  test("gives a file for inference empty engagements", async () => {
    const { schema, rows } = await read(tweet);
    expect(schema).toMatch(
      /engagee_follows_engager boolean, reply_timestamp bigint, .*like_timestamp bigint$/,
    );
    expect(rows[0].slice(20)).toEqual([null, null, null, null]);
  });

  test("refuses any other number of columns", async () => {
    await expect(read([...tweet, ""])).rejects.toThrow("has 21 columns");
  });
});
