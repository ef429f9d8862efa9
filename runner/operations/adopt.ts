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
import { keptLeaks, type KeptLeak } from "../project/runs/kept-leaks.ts";
import { keptVerdict } from "../project/runs/kept-verdicts.ts";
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

let lastEdit: Promise<unknown> = Promise.resolve();

/** Changes an experiment's `features` in the project file, and nothing else in it. */
export function adopt(project: Project, options: AdoptOptions): Promise<Adopted> {
  // Two quick clicks must not both start from the same text.
  const edit = lastEdit.then(() => editFeatures(project, options));
  lastEdit = edit.catch(() => undefined);
  return edit;
}

async function editFeatures(project: Project, options: AdoptOptions): Promise<Adopted> {
  const { experiment, add = [], drop = [] } = options;
  const { features: listed, hide } = experimentNamed(project, experiment);
  // A run refuses an extractor beside one of its own columns.
  const parts = listed.filter((name) => !add.includes(name) && add.includes(extractorOf(name)));
  const dropped = [...new Set([...drop, ...parts])];
  const kept = listed.filter((name) => !dropped.includes(name));
  const added = [...new Set(add)].filter((name) => !kept.includes(name) && !kept.includes(extractorOf(name)));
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
  const standing = (await keptLeaks(project)).filter((leak) => leak.experiment === experiment);
  for (const name of added) {
    if (hide.includes(name)) refuse(`${name} is hidden, so it is not known in time to be a feature.`);
    await refuseLeak(project, experiment, name, standing);
  }

  const features = [...kept, ...added];
  const bytes = await readFile(project.file);
  const text = decodeText(bytes);
  if (!encodeLike(bytes, text).equals(bytes))
    refuse("The project file is not in UTF-8, so an edit would damage its text. Save it as UTF-8.");
  if (projectFromText(project.root, text).experiments[experiment]?.features.join() !== listed.join())
    refuse("The project file has just changed. Try again.");
  const edited =
    withFeatures(text, experiment, features) ??
    refuse(`An anchor or an alias shares the \`features\` of ${experiment}, so edit them by hand.`);
  if (edited !== text) await replaceFile(project.file, encodeLike(bytes, edited));
  return { experiment, added, dropped, features };
}

async function refuseLeak(
  project: Project,
  experiment: string,
  feature: string,
  standing: KeptLeak[],
): Promise<void> {
  const isOwn = (name: string): boolean => extractorOf(name) === extractorOf(feature);
  if (Object.keys(experimentNamed(project, experiment).accept).some(isOwn)) return;
  // The last verdict counts even when it is out of date: an edit need not have mended the leak.
  const judged = (await keptVerdict(project, feature, experiment))?.found.leaks ?? [];
  const leak = [...standing, ...judged].find((it) => isOwn(it.feature));
  if (!leak) return;
  const remedy = "Mend it or list it under `accept`, and evaluate it again.";
  throw new UsageError("not-adopted", `${leakHeading(leak)}. ${remedy}`, {
    file: leak.file,
    line: leak.line,
  });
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
