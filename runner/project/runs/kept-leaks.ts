// The leaks that the latest audit of each feature found. A verdict goes out of date with anything that the
// experiment reads, but mending one leak must leave the others in sight.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { extractorOf } from "../../base/names.ts";
import { leakSchema, type Audited, type Leak } from "../../contract/audit-results.ts";
import type { Scope } from "../../contract/requests.ts";
import { experimentNamed, type Project } from "../file/project.ts";
import { children, readJson, writeJson } from "../store/files.ts";
import { codeFingerprint, digestOf } from "../store/fingerprints.ts";
import { runFolder } from "./records.ts";

const keptLeaksSchema = z.object({
  format: z.literal(1),
  run: z.string(),
  experiment: z.string(),
  feature: z.string(),
  leaks: z.array(leakSchema),
  /** A digest of what the project file said of outcomes, of when things are known, and of accepting it. */
  rules: z.string(),
  /** The fingerprints of the extractor's file, and of those that the leaks point into. */
  files: z.record(z.string(), z.string()),
});

export type KeptLeak = Leak & { run: string; experiment: string };

/** Call it before the run, so that code which is edited meanwhile is not taken for the code that leaked. */
export async function leakKeeper(
  project: Project,
  experiment: string,
  { extractors }: Pick<Scope, "extractors">,
): Promise<(run: string, audited: Audited) => Promise<void>> {
  const before = await fingerprintsOf(project, extractors);
  return async (run, audited) => {
    const names = [...audited.audit.features, ...audited.leaks.map(({ feature }) => feature)];
    for (const feature of new Set(names.map(extractorOf))) {
      const file = path.join(folderOf(project), `${digestOf([experiment, feature])}.json`);
      const leaks = audited.leaks.filter((leak) => extractorOf(leak.feature) === feature);
      if (leaks.length === 0) {
        await rm(file, { force: true });
        continue;
      }
      const places = [...leaks, ...extractors.filter(({ name }) => name === feature)];
      const files = await fingerprintsOf(project, places, before);
      const rules = rulesOf(project, experiment, feature);
      await writeJson(file, { format: 1, run, experiment, feature, leaks, rules, files });
    }
  };
}

/** Those whose code and rules are as they were. A leak is forgotten with its run. */
export async function keptLeaks(project: Project): Promise<KeptLeak[]> {
  const standing: KeptLeak[] = [];
  for (const name of await children(folderOf(project))) {
    const kept = await readJson(path.join(folderOf(project), name), keptLeaksSchema);
    if (!kept || !Object.hasOwn(project.experiments, kept.experiment)) continue;
    const { run, experiment, feature, leaks, rules, files } = kept;
    if (!existsSync(runFolder(project, run)) || rules !== rulesOf(project, experiment, feature)) continue;
    const now = await fingerprintsOf(
      project,
      Object.keys(files).map((file) => ({ file })),
    );
    if (digestOf(now) === digestOf(files)) standing.push(...leaks.map((it) => ({ ...it, run, experiment })));
  }
  return standing;
}

function rulesOf(project: Project, experiment: string, feature: string): string {
  const { dataset, label, hide, accept } = experimentNamed(project, experiment);
  const isAccepted = Object.keys(accept).some((name) => extractorOf(name) === feature);
  return digestOf([project.datasets, dataset, label, hide, isAccepted]);
}

async function fingerprintsOf(
  { root }: Project,
  places: readonly { file: string }[],
  known: Record<string, string> = {},
): Promise<Record<string, string>> {
  const fingerprints: Record<string, string> = {};
  for (const { file } of places) {
    fingerprints[file] ??= known[file] ?? (await codeFingerprint(path.resolve(root, file)));
  }
  return fingerprints;
}

function folderOf({ localStore }: Project): string {
  return path.join(localStore, "leaks");
}
