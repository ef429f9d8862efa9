import * as vscode from "vscode";
import { discoverExtractors } from "../../runner/project/extractors/discover.ts";
import { experimentNamed, type Project } from "../../runner/project/file/project.ts";
import { choose } from "../ask.ts";
import type { Subject } from "../subject.ts";
import type { CommandName } from "./names.ts";

type Offer = [command: CommandName, label: string, description: string];

const FOR_ANY_EXTRACTOR: Offer[] = [
  ["preview", "Preview", "Open its columns, without Spark while they are fresh"],
  ["runOnSample", "Run on Sample", "On about 100,000 rows"],
  ["runWithoutCache", "Run Without the Cache", "For code that reads the clock or a service"],
];

const FOR_FEATURES: Offer[] = [
  ["evaluateOnSample", "Evaluate on Sample", "A quicker and rougher verdict"],
  ["explain", "Explain", "Show where its gain comes from"],
  ["audit", "Audit", "Look for leaks, without training"],
  ["adopt", "Adopt", "Add it to the experiment's features"],
  ["board", "Board", "Every idea that was tried in its experiment"],
];

const CHOOSING: Offer = ["chooseExperiment", "Choose Its Experiment", "Decide on whose rows it runs"];
const TUNING: Offer = ["tuneAndTrain", "Tune and Train", "Search for the model's parameters first"];

const FOR_EXPERIMENTS: Offer[] = [
  ["evaluateEach", "Evaluate Each", "Judge several extractors, each by itself"],
  ["evaluateAgainstLastCommit", "Evaluate Against Last Commit", "Judge all that has changed in the features"],
  ["audit", "Audit", "Look for leaks in every feature"],
  ["ablate", "Ablate", "Say what each feature is worth"],
  ["trainAndRefit", "Train and Refit on All Rows", "Save a model that has learned from the test rows too"],
  ["predict", "Predict", "Score a file with the latest model"],
  ["predictWithDrift", "Check Drift and Predict", "Also show how each feature has moved"],
  ["bundle", "Bundle", "Pack the latest model for production"],
];

/** The actions that have no lens of their own. */
export async function offerMore(project: Project, subject: Subject): Promise<void> {
  const offers = await offersFor(project, subject);
  const items = offers.map(([command, label, description]) => ({ command, label, description }));
  const { command } = await choose(subject.extractor ?? subject.experiment ?? "", items);
  await vscode.commands.executeCommand(`featureloom.${command}`, subject);
}

async function offersFor(project: Project, { extractor, experiment = "" }: Subject): Promise<Offer[]> {
  if (extractor === undefined)
    return [...(experimentNamed(project, experiment).tune ? [TUNING] : []), ...FOR_EXPERIMENTS];
  const isFeature = (await discoverExtractors(project)).some(
    (it) => it.name === extractor && it.kind === "feature",
  );
  const hasChoice = Object.keys(project.experiments).length > 1;
  return [...FOR_ANY_EXTRACTOR, ...(isFeature ? FOR_FEATURES : []), ...(hasChoice ? [CHOOSING] : [])];
}
