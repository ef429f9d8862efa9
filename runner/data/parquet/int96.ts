/** INT96 is the timestamp of Spark, Hive and Impala: nanoseconds into a Julian day, and then that day. */

import type { Field } from "../database.ts";
import { identifier } from "../sql.ts";
import type { Part } from "./parts.ts";

const JULIAN_DAY_OF_1970 = 2_440_588n;
const MICROS_PER_DAY = 86_400_000_000n;

/** Nanoseconds since 1970. Spark's arithmetic wraps at 64 bits, so in the furthest years this must too. */
export function int96Nanos(bytes: Uint8Array): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const nanos = view.getBigInt64(0, true);
  const days = BigInt(view.getInt32(8, true)) - JULIAN_DAY_OF_1970;
  return BigInt.asIntN(64, days * MICROS_PER_DAY + nanos / 1000n) * 1000n + (nanos % 1000n);
}

/** DuckDB reads INT96 without a zone, but Spark, Hive and Impala mean UTC by it. */
export function instantsClause(stored: Field[], parts: Part[]): string {
  const int96 = new Set(parts.flatMap((part) => part.int96Columns));
  const replaced = stored
    .filter(({ name }) => int96.has(name))
    .map(({ name, type }) => {
      const column = identifier(name);
      const zoned = type
        .toString()
        .replace(/"(?:[^"]|"")*"|\bTIMESTAMP\b(?! WITH)/g, (word) =>
          word === "TIMESTAMP" ? "TIMESTAMPTZ" : word,
        );
      return `${zoned === "TIMESTAMPTZ" ? instant(column) : `${column}::${zoned}`} AS ${column}`;
    });
  return replaced.length > 0 ? `REPLACE (${replaced.join(", ")})` : "";
}

/** DuckDB takes the day as unsigned, which shows as a time before day 0, and is undone here. */
function instant(column: string): string {
  const micros = `epoch_us(${column})`;
  const signed = `${micros}::HUGEINT - ${(2n ** 32n * MICROS_PER_DAY).toString()}`;
  const [half, whole] = [(2n ** 63n).toString(), (2n ** 64n).toString()];
  return `make_timestamptz(CASE WHEN ${micros} >= ${(-JULIAN_DAY_OF_1970 * MICROS_PER_DAY).toString()} THEN ${micros}
    ELSE ((${signed} - ${half} + 1) % ${whole} + ${half} - 1)::BIGINT END)`;
}
