import { readFile } from "node:fs/promises";
import { UsageError } from "../base/errors.ts";
import { extractorOf, suggest } from "../base/names.ts";
import { replaceFile } from "../base/system/replace.ts";
import { withFeatures } from "../project/file/feature-list.ts";
import {
  decodeText,
  encodeLike,
  experimentNamed,
  projectFromText,
  usageError,
  type Project,
} from "../project/file/project.ts";
import { keptLeaks } from "../project/runs/kept-leaks.ts";
import { leakHeading } from "../project/runs/verdict.ts";
import { featureFaults } from "./check.ts";

export interface AdoptOptions {
  experiment: string;
  add?: string[];
  drop?: string[];
}

export interface Adopted {
  experiment: string;
  added: string[];
  dropped: string[];
  /** The list as it is now. */
  features: string[];
}

/** Changes an experiment's `features` in the project file, and nothing else in it. */
export async function adopt(project: Project, options: AdoptOptions): Promise<Adopted> {
  const { experiment, add = [], drop = [] } = options;
  const listed = experimentNamed(project, experiment).features;
  const added = [...new Set(add)].filter((name) => !listed.includes(name));
  const dropped = [...new Set(drop)];
  const refuse = (message: string): never => {
    throw usageError({
      ...project.document.problemAtKey(["experiments", experiment], message),
      code: "not-adopted",
    });
  };
  if (add.length + drop.length === 0) throw new UsageError("usage", "Name a feature with --add or --drop.");
  if (!listsItsFeatures(project, experiment))
    refuse(`The model of ${experiment} names its features itself. Change its formula or its class.`);
  for (const name of dropped.filter((it) => !listed.includes(it))) {
    refuse(
      listed.includes(extractorOf(name))
        ? `"${name}" is a part of ${extractorOf(name)}. In place of that, list the columns to keep.`
        : `${experiment} does not list "${name}". ${suggest(name, listed)}`,
    );
  }
  for (const fault of await featureFaults(project, experiment, added)) refuse(fault);
  for (const leak of await keptLeaks(project)) {
    if (leak.experiment !== experiment || !added.map(extractorOf).includes(extractorOf(leak.feature)))
      continue;
    const remedy = "Mend it or list it under `accept`, and evaluate it again.";
    throw new UsageError("not-adopted", `${leakHeading(leak)}. ${remedy}`, {
      file: leak.file,
      line: leak.line,
    });
  }

  const features = [...listed.filter((name) => !dropped.includes(name)), ...added];
  const bytes = await readFile(project.file);
  const text = decodeText(bytes);
  if (projectFromText(project.root, text).experiments[experiment]?.features.join() !== listed.join())
    refuse("The project file has just changed. Try again.");
  const edited =
    withFeatures(text, experiment, features) ??
    refuse(`An anchor or an alias shares the \`features\` of ${experiment}, so edit them by hand.`);
  if (edited !== text) await replaceFile(project.file, encodeLike(bytes, edited));
  return { experiment, added, dropped, features };
}

/** A formula fixes what its model reads, and so does a class when the experiment lists nothing. */
export function listsItsFeatures(project: Project, experiment: string): boolean {
  const { model, features } = experimentNamed(project, experiment);
  return model.formula === undefined && (model.type !== "custom" || features.length > 0);
}

export function describeAdopted({ experiment, added, dropped }: Adopted): string {
  const sentences = [
    added.length > 0 && `Added ${added.join(", ")} to ${experiment}.`,
    dropped.length > 0 && `Dropped ${dropped.join(", ")} from ${experiment}.`,
  ];
  return sentences.filter(Boolean).join(" ") || `${experiment} lists that already.`;
}
