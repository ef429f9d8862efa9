import { layoutOf, type DatasetOptions } from "../formats/formats.ts";
import type { Part } from "./delimited.ts";
import { UTF8 } from "./encoding.ts";
import { DECIMAL_POINT } from "./readings.ts";
import type { TextSource } from "./source.ts";
import type { TypedColumn } from "./columns.ts";

const SEPARATOR_NAMES: Partial<Record<string, string>> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  "\x01": "the byte 0x01",
};

export function encodingNotes(sources: TextSource[], options: DatasetOptions): string[] {
  const guessed = new Set(sources.map(({ sample }) => sample.encoding).filter((name) => name !== UTF8));
  if (options.encoding) return [];
  return [...guessed].map((name) => `Read as ${name}; set \`encoding\` if letters look wrong.`);
}

export function dialectNotes({ dialect, names }: Part, options: DatasetOptions): string[] {
  if (layoutOf(options)) return [];
  const { separator, header, titleLines } = dialect;
  return [
    `Fields are separated by ${SEPARATOR_NAMES[separator.replace(/(?<=.) $/, "")] ?? `"${separator}"`} and the first row ` +
      `${header ? "names the columns" : "is data"}; \`separator\`, \`header\` and \`columns\` override this.`,
    ...(titleLines > 0
      ? [`Skipped ${titleLines} ${titleLines === 1 ? "line" : "lines"} above the table.`]
      : []),
    ...(options.columns ? [] : (header ?? [])).flatMap((written, at) =>
      written.trim() === "" || written.trim() === names[at]?.trim()
        ? []
        : `The column "${written}" is called "${names[at] ?? ""}", because an earlier one has its name, letter case aside.`,
    ),
  ];
}

export function spellingNotes(columns: TypedColumn[]): string[] {
  return columns.flatMap(({ name, reading, declared, sample }) => {
    if (reading) return reading.spelling ? `Read "${name}" as ${reading.spelling}.` : [];
    const amount = declared === undefined ? amountAmong(sample) : undefined;
    const remedy = "For a number, take the sign out with regexp_replace, and cast the rest.";
    return amount === undefined
      ? []
      : `Kept "${name}" as text, because values such as ${amount} carry a sign. ${remedy}`;
  });
}

/** An example, if most values are numbers with a currency or a percent sign. */
function amountAmong(sample: string[]): string | undefined {
  const present = sample.map((value) => value.trim()).filter(Boolean);
  const amounts = present.filter((value) =>
    /^[-+]?(\p{Sc}\s?-?\d[\d.,]*|\d[\d.,]*\s?[\p{Sc}%])$/u.test(value),
  );
  return amounts.length > present.length / 2 ? amounts[0] : undefined;
}

export function ambiguity({ name, rivals = [], sample }: TypedColumn): string {
  const example = sample.find((value) => /\d[.,/-]\d/.test(value)) ?? "";
  if (rivals[0] === DECIMAL_POINT) {
    return `Values of "${name}" such as ${example} could be fractions or thousands. For fractions, give it the type double in \`columns\`; otherwise remove the points.`;
  }
  const remedy =
    rivals[0]?.rivalry === "day-order"
      ? "Write dates as 2024-01-31, or convert the text with to_date and a format."
      : "Write numbers as 1234.5, or convert the text with replace and a cast.";
  const readings = rivals.map(({ spelling }) => spelling).join(" or ");
  return `Values of "${name}" such as ${example} could be ${readings}. ${remedy}`;
}
