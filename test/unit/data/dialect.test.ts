import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { detectDialect } from "../../../runner/data/text/dialect.ts";
import { imported } from "./imported.ts";

const SEED = 20_240_131;
const SEPARATORS = [",", ";", "\t", "|", "::", "\x01"];

const word = fc.stringMatching(/^[g-m][a-zé]{2,6}$/);
const awkward = fc
  .tuple(word, fc.constantFrom(" ", '"', "\n", "'", ", ", ...SEPARATORS), word)
  .map((parts) => parts.join(""));

/** A number column, and then some of text that may hold any separator. */
const table = fc.integer({ min: 1, max: 5 }).chain((texts) =>
  fc.record({
    header: fc.uniqueArray(word, { minLength: texts + 1, maxLength: texts + 1 }),
    rows: fc.array(fc.tuple(fc.integer().map(String), ...Array(texts).fill(fc.oneof(word, awkward))), {
      minLength: 2,
      maxLength: 12,
    }),
  }),
);

const style = fc.record({
  separator: fc.constantFrom(...SEPARATORS),
  title: fc.constantFrom("", "Sales by region\n", "Sales by region\n\n", "# exported\n"),
  quoteAll: fc.boolean(),
  gap: fc.constantFrom("\n", "\n\n"),
  ending: fc.constantFrom("", "\n", "\n\n"),
});

function saved({ header, rows }, { separator, title, quoteAll, gap, ending }) {
  const field = (text) =>
    quoteAll || /["\n]/.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
  return title + [header, ...rows].map((row) => row.map(field).join(separator)).join(gap) + ending;
}

test("the dialect that a table was saved in is the one detected", () => {
  const property = fc.property(table, style, (data, how) => {
    expect(detectDialect(saved(data, how), {})).toMatchObject({ separator: how.separator, ...data });
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});

test("a saved table is read back whole, in any encoding and with any line ends", async () => {
  const encoding = fc.constantFrom("utf-8", "utf-16le", "utf-16be", "windows-1252");
  const property = fc.asyncProperty(
    table,
    style,
    encoding,
    fc.constantFrom("\n", "\r\n"),
    async (data, how, name, end) => {
      const bytes = iconv.encode(saved(data, how).replaceAll("\n", end), name, { addBOM: true });
      expect((await imported(bytes)).rows).toEqual(data.rows);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 40 });
});

test("any text has some dialect", () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "1", '"', "\\", "\n", " ", "#", "sep=", ...SEPARATORS),
    maxLength: 60,
  });
  const property = fc.property(text, (content) => {
    const { width, header, skip } = detectDialect(content, {});
    expect(header?.length ?? width).toBe(width);
    expect(skip).toBeLessThanOrEqual(content.split("\n").length);
  });
  fc.assert(property, { seed: SEED, numRuns: 2000 });
});
