const DAYS_IN_400_YEARS = 146_097;
const MS_PER_DAY = 86_400_000;

/** The shortest digits that read back as the same number. */
export function floatText(value: number, single = false): string {
  if (!Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return "-0.0";
  let shortest = value;
  for (let digits = 1; single && digits <= 9; digits++) {
    shortest = Number(value.toPrecision(digits));
    if (Math.fround(shortest) === value) break;
  }
  const text = String(shortest);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export function decimalText(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const number =
    scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits + "0".repeat(-scale);
  return unscaled < 0n ? `-${number}` : number;
}

/** ISO 8601 for any year. The calendar repeats every 400 years, which brings each within reach of `Date`. */
export function dateText(days: number): string {
  const cycles = Math.floor(days / DAYS_IN_400_YEARS);
  const date = new Date((days - cycles * DAYS_IN_400_YEARS) * MS_PER_DAY);
  const year = date.getUTCFullYear() + cycles * 400;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}${date.toISOString().slice(4, 10)}`;
}

export function timeText(ticks: bigint, digits: number): string {
  const perSecond = 10n ** BigInt(digits);
  const seconds = Number(ticks / perSecond);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, "0"),
  );
  const fraction = (ticks % perSecond)
    .toString()
    .padStart(digits, "0")
    .replace(/(000)+$|^0$/, "");
  return `${clock.join(":")}${fraction && `.${fraction}`}`;
}

export function timestampText(ticks: bigint, digits: number, utc: boolean): string {
  const perDay = 86_400n * 10n ** BigInt(digits);
  const sinceMidnight = ((ticks % perDay) + perDay) % perDay;
  const date = dateText(Number((ticks - sinceMidnight) / perDay));
  return `${date} ${timeText(sinceMidnight, digits)}${utc ? "Z" : ""}`;
}

/** Printable ASCII as it is, since old writers store strings this way, and any other byte as \xFF. */
export function binaryText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    .toString("latin1")
    .replace(/[^ -[\]-~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}
