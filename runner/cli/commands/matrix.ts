import { Command } from "commander";
import { fitMatrix, type FitOptions } from "../../operations/matrices/fit.ts";
import { listMatrices } from "../../project/matrices/summary.ts";
import { validateMatrices } from "../../operations/matrices/validate.ts";
import { pick, readProjectText } from "../../project/file/project.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { followOn } from "../following.ts";
import { describeInstance, describeMatrices } from "../matrix-reports.ts";
import { describeWarnings, paragraphs } from "../reports.ts";
import { commandSession, performWithSpark, sparkCommand, type SparkOptions } from "../spark.ts";
import { apply } from "./matrix/apply.ts";
import { MATRIX } from "./matrix/arguments.ts";
import { show } from "./matrix/show.ts";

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
        const session = commandSession();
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
