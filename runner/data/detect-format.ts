import { Failure } from "../base/errors.ts";
import type { DataFile } from "./files.ts";
import { decodeSample, readHead } from "./text/encoding.ts";
import { FORMAT_SPECS, formatByName, FORMATS, isTyped, type Format } from "./formats/formats.ts";

const UNREADABLE_SIGNATURES: [signature: string, what: string][] = [
  ["PK\x03\x04", "a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save the sheet as CSV"],
  ["BZh91AY", "compressed with bzip2. Unpack it, or compress it with gzip"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it, or compress it with gzip"],
  ["\xfd7zXZ", "compressed with xz. Unpack it, or compress it with gzip"],
  ["FEA1", "in version 1 of Feather. Read it with pyarrow or R's arrow, and write it again"],
];

/** Goes by the first bytes of the first file that has any, then by its name. */
export async function detectFormat(files: readonly DataFile[], declared?: Format): Promise<Format> {
  const file = files.find(({ size }) => size > 0) ?? files[0];
  if (!file) return declared ?? "parquet";
  // Data with a prescribed layout is also passed around as Parquet.
  if (declared && !FORMAT_SPECS[declared].layout) return declared;

  const head = await readHead(file.path, 4096);
  const start = head.bytes.toString("latin1", 0, 8);
  const signed = FORMATS.find((format) => FORMAT_SPECS[format].signatures.some((it) => start.startsWith(it)));
  if (signed) return signed;
  const unreadable = UNREADABLE_SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (unreadable) throw new Failure("unreadable-data", `${file.path} is ${unreadable[1]}.`);

  const named = formatByName(file.path);
  if (named && isTyped(named)) return named;
  if (declared) return declared;
  if (named === "json") return named;
  // JSON is often saved as .txt.
  return /^\s*(\[\s*)?\{\s*"/.test(decodeSample(head, undefined).text) ? "json" : "csv";
}
