// Files on this machine. Those that the viewer reads, and Spark would read otherwise, get a Parquet copy.
import path from "node:path";
import { Failure } from "../../base/errors.ts";
import { readingCode } from "../../base/system/own-code.ts";
import type { DatasetSource } from "../../contract/requests.ts";
import { detectFormat } from "../../data/detect-format.ts";
import { listDataFiles, type DataFile } from "../../data/files.ts";
import { UNITED_BY_NAME } from "../../data/formats/formats.ts";
import { surveyParquet } from "../../data/parquet/agreement.ts";
import { durationUnits, shiftBetween } from "../../data/parquet/durations.ts";
import { partitionColumns } from "../../data/parquet/partitions.ts";
import type { Part } from "../../data/parquet/parts.ts";
import { trainedAs } from "../../data/spellings.ts";
import { readingOptions } from "../file/dataset-schema.ts";
import { digestOf } from "../store/fingerprints.ts";
import { pick } from "../file/project.ts";
import { formatAt } from "./places.ts";
import { rememberedColumns } from "./remembered.ts";
import { isCopied } from "./copies.ts";
import type { Like, Source } from "./source.ts";

export const files: Source = {
  async inspect(project, name, unread, { like, training: inspectTraining }) {
    const dataset = pick("dataset", project.datasets, name);
    const found = await listDataFiles(unread.origin);
    const own = digestOf([readingCode(), readingOptions(dataset), found]);
    const training = await inspectTraining?.();
    const content = like && training?.content !== own ? digestOf([own, training?.content ?? like]) : own;
    const format = await detectFormat(found, dataset.format);
    const inSpark = format === "orc" || format === "avro" ? format : undefined;
    if (format === "avro" && formatAt(dataset, unread.origin) !== format) {
      const message = `${unread.origin} is Avro. Give that as its format, so that Spark starts with the connector.`;
      throw new Failure("unreadable-data", message);
    }
    // Parquet and text are always numbered whole, so a twin changes nothing for them.
    const source = { ...unread, hasTwin: unread.hasTwin && inSpark !== undefined };
    const fingerprint = digestOf([content, source]);
    const { parts, inPlace } =
      format === "parquet" ? await surveyParquet(found) : { parts: [], inPlace: false };
    if (inSpark || (inPlace && !(like && (await countsOtherwise(parts, training?.parts, like))))) {
      const paths = found.map((file) => file.path);
      const reading = { format: inSpark ?? source.format, options: found.length > 1 ? UNITED_BY_NAME : {} };
      const partitions = { basePath: partitionRoot(found), columns: textPartitions(found) };
      return { source: { ...source, paths, ...reading, ...partitions }, fingerprint, content, parts };
    }
    const copy = path.join(project.localStore, "imports", `${content}.parquet`);
    return {
      source: { ...source, paths: isCopied(copy) ? [copy] : null },
      fingerprint,
      content,
      parts,
      copy,
    };
  },

  async columns(dataset, location) {
    return rememberedColumns(location, dataset, await listDataFiles(location));
  },
};

/** Whether a column of durations has another unit than in training. */
async function countsOtherwise(parts: Part[], trainingParts: Part[] = [], like: Like): Promise<boolean> {
  const trained = Array.isArray(like)
    ? like
    : Object.entries(await durationUnits(trainingParts)).map(([name, spelling]) => ({
        name,
        type: "bigint",
        spelling,
      }));
  if (!trained.some(({ spelling }) => spelling)) return false;
  const units = Object.entries(await durationUnits(parts));
  return units.some(([name, unit]) => shiftBetween(unit, trainedAs(name, trained)?.spelling) !== 0);
}

/** Spark would take the folder `id=007` for the number 7. */
function textPartitions(files: DataFile[]): DatasetSource["columns"] {
  const texts = partitionColumns(files, []).filter(({ type }) => type === "VARCHAR");
  return texts.length > 0 ? Object.fromEntries(texts.map(({ name }) => [name, "string"])) : null;
}

function partitionRoot(files: DataFile[]): string | null {
  const file = files.find(({ partition }) => partition);
  if (!file) return null;
  const depth = Object.keys(file.partition ?? {}).length;
  return path.resolve(path.dirname(file.path), ...Array<string>(depth).fill(".."));
}
