// A test set or a file to score is too small to be trusted with a guess: 1.250 is what it was in training.
import { trainedAs, type TrainedColumn } from "../spellings.ts";
import { literal } from "../sql.ts";
import { declaredReadings } from "./declared-types.ts";
import { DECIMAL_COMMA, GROUPED_THOUSANDS, type Reading } from "./readings.ts";
import type { TextColumn, TextTable, TypedColumn } from "./columns.ts";

/** The spelling of readings that have none to tell. */
const PLAIN = "plain";
const QUOTES = { missing: 'text in which "" is missing', empty: 'text in which "" is empty' };
const WHOLE = /^(tiny|small|big)?int$/;
const SCALAR = /^((tiny|small|big)?int|float|double|decimal\(.*\)|string|boolean|date|timestamp(_ntz)?)$/;

/** What to keep of a column's reading. Whole numbers show no mark, so they take that of their table. */
export function spellingOf(
  { reading }: TypedColumn,
  { decimalMark, quotesNulls }: TextTable,
): string | undefined {
  if (!reading) return quotesNulls === undefined ? undefined : QUOTES[quotesNulls ? "missing" : "empty"];
  if (!WHOLE.test(reading.type)) return reading.spelling ?? PLAIN;
  if (decimalMark === ",") return DECIMAL_COMMA.spelling;
  return decimalMark === "." ? GROUPED_THOUSANDS.spelling : undefined;
}

/** Undefined if training's files were no delimited text. */
export function quotedNullsOf(like: TrainedColumn[] = []): boolean | undefined {
  const spelling = like.find((it) => Object.values(QUOTES).includes(it.spelling ?? ""))?.spelling;
  return spelling === undefined ? undefined : spelling === QUOTES.missing;
}

/** The column with training's type, unless the user named one, and with training's spelling. */
export function asTrained(column: TextColumn, like: TrainedColumn[] | undefined): TextColumn {
  const trained = trainedAs(column.name, like);
  if (!trained || column.isTyped || !SCALAR.test(trained.type)) return column;
  const isInherited = column.declared === undefined;
  const declared = column.declared ?? trained.type.replace("_ntz", "");
  // The driver says so if a column really needs the wider type.
  const wider = WHOLE.test(declared) ? ["double"] : declared === "date" ? ["timestamp"] : [];
  const readings = [declared, ...(isInherited ? wider : [])].flatMap(declaredReadings);
  const own = readings.findLast((reading) => (reading.spelling ?? PLAIN) === trained.spelling);
  return {
    ...column,
    declared,
    inherited: isInherited ? (own ?? readings[0]) : undefined,
    readings: own ? readings.map((reading) => agreeingWith(own, reading)) : readings,
  };
}

/** Other spellings remain, for a file that another program wrote, but none may change a value's meaning. */
function agreeingWith(own: Reading, reading: Reading): Reading {
  if (reading.spelling === own.spelling) return { ...reading, rivalry: undefined };
  return {
    ...reading,
    convert: (text) => `CASE WHEN regexp_full_match(${text}, ${literal(own.pattern)})
      AND ${own.convert(text)} <> ${reading.convert(text)} THEN NULL ELSE ${reading.convert(text)} END`,
  };
}
