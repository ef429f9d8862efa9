import { Command, InvalidArgumentError, Option } from "commander";
import { Session } from "../../driver/session.ts";
import { UsageError } from "../../errors.ts";
import { applyMatrix, LAYOUTS, type ApplyOptions } from "../../matrices/apply.ts";
import { compareInstances } from "../../matrices/comparison.ts";
import { fitMatrix, type FitOptions } from "../../matrices/fit.ts";
import { readInstance, type Instance } from "../../matrices/instances.ts";
import { listMatrices, summarize } from "../../matrices/summary.ts";
import { validateMatrices } from "../../matrices/validate.ts";
import { resolveLocation } from "../../project/locations.ts";
import { pick, readProjectText } from "../../project/project.ts";
import { settingsFromEnvironment } from "../../targets/preferences.ts";
import { perform, projectCommand, projectOf, repeatable, type ProjectOptions } from "../action.ts";
import { followOn } from "../following.ts";
import { describeChanges, describeColumns, describeInstance, describeMatrices } from "../matrix-reports.ts";
import { describeWarnings, paragraphs } from "../reports.ts";
import { performWithSpark, sparkCommand, type SparkOptions } from "../spark.ts";

const MATRIX = "a matrix of the project file";

export function matrixCommand(): Command {
  const command = new Command("matrix").description("Fit sparse columns once, and apply them to any data.");
  for (const create of [validate, fit, list, show, apply]) command.addCommand(create());
  return command;
}

function validate(): Command {
  return projectCommand("validate", "Report every problem of a matrix's definition.")
    .argument("[matrix]", `${MATRIX} (default: all)`)
    .action((only: string | undefined, options: ProjectOptions) =>
      perform(options, async ({ output, signal }) => {
        const { project = process.cwd(), target, marker, templateVar: templateVars } = options;
        const request = {
          ...(await readProjectText(project)),
          overrides: { target, marker, templateVars },
          only,
        };
        const session = new Session(settingsFromEnvironment());
        const { matrices, problems } = await validateMatrices(
          (opened) => ({ project: opened, session, signal, ...followOn(output, opened) }),
          request,
        ).finally(() => session.close());
        if (problems.length > 0) process.exitCode = output.problems(problems);
        else
          output.result(
            { matrices, problems },
            () => `No problems in ${matrices.join(", ") || "any matrix"}.`,
          );
      }),
    );
}

function fit(): Command {
  return sparkCommand("fit", "Fit a matrix, and keep the result as its next instance.")
    .argument("<matrix>", MATRIX)
    .option("--name <text>", "a name for the instance")
    .option("--comment <text>", "a comment on the instance")
    .option("--experiment <name>", "fit on this experiment's training rows only")
    .action((matrix: string, options: SparkOptions & Omit<FitOptions, "matrix">) =>
      performWithSpark(options, async (context, output) => {
        output.result(await fitMatrix(context, { ...options, matrix }), (result) =>
          paragraphs(describeInstance(result), describeWarnings(result.warnings), `Wrote ${result.file}`),
        );
      }),
    );
}

function list(): Command {
  return projectCommand("list", "List the matrices and their instances, newest first.")
    .argument("[matrix]", `${MATRIX} (default: all)`)
    .action((only: string | undefined, options: ProjectOptions) =>
      perform(options, async ({ output }) => {
        const project = await projectOf(options);
        const chosen =
          only === undefined ? project.matrices : { [only]: pick("matrix", project.matrices, only) };
        const matrices = await listMatrices({ ...project, matrices: chosen });
        output.result({ matrices }, () => describeMatrices(matrices));
      }),
    );
}

interface ShowOptions extends ProjectOptions {
  instance?: number;
  feature?: string;
  group?: string;
  against?: number;
}

function show(): Command {
  return projectCommand("show", "Show an instance's columns.")
    .argument("<matrix>", `${MATRIX}, or one of its instances as name@3`)
    .option("--instance <n>", "the instance (default: the latest)", instanceNumber)
    .option("--feature <name>", "only this feature's columns")
    .option("--group <name>", "only this group's columns")
    .option("--against <n>", "show which columns came and went since that instance", instanceNumber)
    .action((reference: string, options: ShowOptions) =>
      perform(options, async ({ output }) => {
        const project = await projectOf(options);
        const { matrix, instance: number } = instanceNamed(reference, options.instance);
        const instance = await readInstance(project, matrix, number);
        const columns = chosenColumns(instance, options);
        const before =
          options.against === undefined ? undefined : await readInstance(project, matrix, options.against);
        const comparison = before && compareInstances(before, instance);
        output.result({ ...instance, ...summarize(instance), columns, comparison }, () =>
          paragraphs(
            describeInstance(instance),
            comparison ? describeChanges(comparison) : describeColumns(columns),
          ),
        );
      }),
    );
}

function chosenColumns(
  { definition, columns }: Instance,
  { feature, group }: ShowOptions,
): Instance["columns"] {
  if (feature !== undefined)
    pick("feature", Object.fromEntries(definition.map((it) => [it.name, it])), feature);
  if (group !== undefined)
    pick("group", Object.fromEntries(definition.map((it) => [it.group ?? "", it])), group);
  const chosen = definition.filter(
    (it) => (feature ?? it.name) === it.name && (group ?? it.group) === it.group,
  );
  return columns.filter((column) => chosen.some(({ name }) => name === column.feature));
}

interface ApplyFlags extends SparkOptions, Pick<ApplyOptions, "instance" | "out" | "overwrite" | "layout"> {
  input?: string;
  table?: string;
  idColumn?: string[];
}

function apply(): Command {
  return sparkCommand("apply", "Write an instance's columns for every row of some data, as Parquet.")
    .argument("<matrix>", `${MATRIX}, or one of its instances as name@3`)
    .option("--input <path>", "a file, folder, glob or Hadoop URL")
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
        const where = { input: inputOf(options), out: resolveLocation(process.cwd(), options.out) };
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
            `Applied ${matrix}@${instance} to ${rows.toLocaleString("en")} rows. Wrote ${out}`,
          ),
        );
      }),
    );
}

/** `hive://` and `parquet://` are how Model Matrix names its sources. */
function inputOf({ input, table = input?.match(/^hive:\/\/(.+)/)?.[1] }: ApplyFlags): ApplyOptions["input"] {
  if (table !== undefined) return { table };
  if (input === undefined) throw new UsageError("usage", "Name the data, with --input or --table.");
  return { path: resolveLocation(process.cwd(), input.replace(/^parquet:\/\//, "")) };
}

function instanceNamed(reference: string, given?: number): { matrix: string; instance?: number } {
  const [, matrix = reference, pinned] = /^(.+)@(\d+)$/.exec(reference) ?? [];
  if (pinned === undefined) return { matrix, instance: given };
  if (given === undefined || given === Number(pinned)) return { matrix, instance: Number(pinned) };
  throw new UsageError("usage", `${reference} and --instance ${given} name two instances. Choose one.`);
}

function instanceNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Instances are numbered from 1.");
  return Number(text);
}
