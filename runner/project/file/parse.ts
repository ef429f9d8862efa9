import { TASKS } from "../../contract/tasks.ts";
import { messageOf, type Problem } from "../../base/errors.ts";
import { suggest } from "../../base/names.ts";
import { ProjectDocument, type KeyPath } from "./document.ts";
import { listsOf } from "./lists.ts";
import { explainIssue, locateIssue } from "./schema-problems.ts";
import { PROJECT_FILE, projectSchema, type ProjectFile } from "./schema.ts";

const LONGEST_FILE = 1_000_000;

export type Parsed =
  | { ok: true; config: ProjectFile; document: ProjectDocument }
  | { ok: false; problems: [Problem, ...Problem[]] };

export function parseProjectText(text: string): Parsed {
  if (text.length > LONGEST_FILE)
    return refused("The project file is longer than a million characters. Shorten it.");
  const document = new ProjectDocument(text);
  if (document.syntaxProblems.length > 0) return failed(document.syntaxProblems);

  let value: unknown;
  try {
    value = document.toValue();
  } catch (error) {
    return refused(`${messageOf(error)}. Check the file's aliases.`);
  }
  const { data: config, error } = projectSchema.safeParse(value, { error: explainIssue });
  if (error) {
    // A misspelt key is the cause of the missing key that comes with it, so it goes first.
    const misspelt = (issue: { code: string }): number => Number(issue.code === "unrecognized_keys");
    const issues = error.issues.toSorted((a, b) => misspelt(b) - misspelt(a));
    return failed(issues.flatMap((issue) => locateIssue(document, issue)));
  }
  const problems = [
    ...unknownDatasets(config, document),
    ...unnamedQueries(config, document),
    ...untimedSplits(config, document),
  ];
  return problems.length > 0 ? failed(problems) : { ok: true, config, document };
}

/** Every mistake that shows in the text alone. */
export function checkProjectText(text: string): Problem[] {
  const parsed = parseProjectText(text);
  return parsed.ok ? [] : parsed.problems;
}

function unknownDatasets(
  { datasets, experiments, matrices }: ProjectFile,
  document: ProjectDocument,
): Problem[] {
  const known = Object.keys(datasets);
  const check = (path: KeyPath, name: string | undefined): Problem[] =>
    name === undefined || known.includes(name)
      ? []
      : [document.problemAt(path, `There is no dataset "${name}". ${suggest(name, known)}`)];
  return [
    ...Object.entries(experiments).flatMap(([name, { dataset, split, links = [] }]) => [
      ...check(["experiments", name, "dataset"], dataset),
      ...check(["experiments", name, "split", "dataset"], split.dataset),
      ...links.flatMap((link, at) => check(["experiments", name, "links", at, "dataset"], link.dataset)),
    ]),
    ...Object.entries(matrices).flatMap(([name, { dataset }]) =>
      check(["matrices", name, "dataset"], dataset),
    ),
  ];
}

function unnamedQueries({ datasets, experiments }: ProjectFile, document: ProjectDocument): Problem[] {
  const message = "Ranking needs to know which rows are one query's results. Name those columns in `group`.";
  return Object.entries(experiments)
    .filter(([, it]) => TASKS[it.task].ranks && listsOf(it, datasets[it.dataset]).query.length === 0)
    .map(([name]) => document.problemAt(["experiments", name, "task"], message));
}

function untimedSplits({ datasets, experiments }: ProjectFile, document: ProjectDocument): Problem[] {
  return Object.entries(experiments).flatMap(([name, { dataset, split }]) =>
    (["gap", "backtest"] as const)
      .filter((key) => split[key] !== undefined && datasets[dataset] && !datasets[dataset].time)
      .map((key) =>
        document.problemAt(
          ["experiments", name, "split", key],
          `A \`${key}\` needs to know when each row happened. Set the \`time\` of the dataset "${dataset}".`,
        ),
      ),
  );
}

function failed([first, ...others]: Problem[]): Parsed {
  return first ? { ok: false, problems: [first, ...others] } : refused("The project file is not valid.");
}

function refused(message: string): Parsed {
  return { ok: false, problems: [{ code: "project-file", message, file: PROJECT_FILE, line: 1 }] };
}
