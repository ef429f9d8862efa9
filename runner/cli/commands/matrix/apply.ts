import { Option, type Command } from "commander";
import { count } from "../../../base/counts.ts";
import { UsageError } from "../../../base/errors.ts";
import { applyMatrix, LAYOUTS, type ApplyOptions } from "../../../operations/matrices/apply.ts";
import { resolveLocation } from "../../../base/locations.ts";
import type { Format } from "../../../data/formats/formats.ts";
import type { Project } from "../../../project/file/project.ts";
import { dataLocation, formatOption, SOME_DATA } from "../../data-options.ts";
import { repeatable } from "../../action.ts";
import { describeWarnings, paragraphs } from "../../reports.ts";
import { performWithSpark, sparkCommand, type SparkOptions } from "../../spark.ts";
import { instanceNamed, instanceNumber, MATRIX } from "./arguments.ts";

interface ApplyFlags extends SparkOptions, Pick<ApplyOptions, "instance" | "out" | "overwrite" | "layout"> {
  input?: string;
  table?: string;
  format?: Format;
  idColumn?: string[];
}

export function apply(): Command {
  return sparkCommand("apply", "Write an instance's columns for every row of some data, as Parquet.")
    .argument("<matrix>", `${MATRIX}, or one of its instances as name@3`)
    .option("--input <path>", SOME_DATA)
    .addOption(formatOption())
    .addOption(
      new Option("--table <name>", "a table in Spark's catalog, instead of --input").conflicts("input"),
    )
    .requiredOption("--out <dir>", "a new or empty folder, or a Hadoop URL")
    .option("--overwrite", "replace the table that is at --out")
    .option("--instance <n>", "the instance (default: the latest)", instanceNumber)
    .option("--id-column <name>", "a column to copy (default: the dataset's id); repeatable", repeatable)
    .addOption(new Option("--layout <layout>", "a sparse vector, or a row for each cell").choices(LAYOUTS))
    .action((reference: string, options: ApplyFlags) =>
      performWithSpark(options, async (context, output) => {
        const { overwrite, layout, idColumn: idColumns, force } = options;
        const where = {
          input: inputOf(context.project, options),
          out: resolveLocation(process.cwd(), options.out),
        };
        const request = {
          ...instanceNamed(reference, options.instance),
          ...where,
          overwrite,
          layout,
          idColumns,
          force,
        };
        output.result(await applyMatrix(context, request), ({ matrix, instance, rows, out, warnings }) =>
          paragraphs(
            describeWarnings(warnings),
            `Applied ${matrix}@${instance} to ${count(rows)} rows. Wrote ${out}`,
          ),
        );
      }),
    );
}

/** `hive://` and `parquet://` are how Model Matrix names its sources. */
function inputOf(
  project: Project,
  { input, format, table = input?.match(/^hive:\/\/(.+)/)?.[1] }: ApplyFlags,
): ApplyOptions["input"] {
  if (table !== undefined) return { table };
  if (input === undefined) throw new UsageError("usage", "Name the data, with --input or --table.");
  return { path: dataLocation(project, input.replace(/^parquet:\/\//, "")), format };
}
