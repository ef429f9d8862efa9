import type { Evaluation, Judgement } from "../../runner/contract/results.ts";
import { modelCharts } from "../../runner/project/runs/report/charts.ts";
import { partName } from "../../runner/project/runs/verdict.ts";
import { type Child, element } from "../dom.ts";
import { ablation } from "./ablation.ts";
import { actionButton, sharingButtons } from "./actions.ts";
import { adoptVerdict } from "./adopting.ts";
import { auditNotes, leakList } from "./audit.ts";
import { chartSection } from "./charts.ts";
import { classMatrix, confusionMatrix } from "./confusion.ts";
import { contenders } from "./contenders.ts";
import { endingBanner } from "./failure.ts";
import { logFindings } from "./findings.ts";
import { explanationSections, suggestionSections } from "./ideas.ts";
import { dropdown } from "../report/layout.ts";
import type { Report } from "./messages.ts";
import { testQueries } from "./queries.ts";
import {
  features,
  holdoutScores,
  partScores,
  periodScores,
  sliceScores,
  trainAgainstTest,
} from "./scores.ts";
import { trials } from "./trials.ts";
import { lastTries } from "./tries.ts";
import { firstVerdictBanner, verdictBanner, warningList } from "./verdict.ts";

const cards = (...content: Child[]): HTMLElement => element("div", { class: "cards" }, ...content);

export function runButtons(report: Report): Child[] {
  const { run, evaluation, audited, explanation, scores, error } = report;
  // It failed before there was a run.
  if (run === "") return [];
  const hasReport = evaluation ?? audited ?? explanation;
  return [
    report.canBeExplained && actionButton("Explain", { command: "explain", run }),
    scores !== undefined && actionButton("Open the scores", { command: "openData", file: scores }),
    ...(hasReport ? sharingButtons(run) : []),
    error?.file && actionButton("Go to line", { command: "showError", run }),
    actionButton("Show log", { command: "showLog", run }),
  ];
}

/** The verdict first, then the evidence for it. */
export function runSections(report: Report): Child[] {
  const {
    run,
    sentence,
    evaluation,
    audited,
    error,
    warnings,
    holdout,
    omissions = [],
    searches = [],
    findings = [],
  } = report;
  if (report.firstVerdict) return [firstVerdictBanner(report.firstVerdict)];
  if (!evaluation)
    return [
      audited || report.explanation
        ? verdictBanner(audited ?? { leaks: [] }, sentence)
        : endingBanner(sentence, error),
      audited && leakList(run, audited.leaks),
      warningList(warnings),
      audited && auditNotes(audited, sentence),
      ...suggestionSections(report),
      ...(report.explanation ? explanationSections(run, report.explanation) : []),
      ...searches.map(trials),
      logFindings(findings),
    ];
  return [
    verdictBanner(evaluation, sentence, adoptVerdict(report, evaluation)),
    lastTries(report, evaluation.metric),
    ...suggestionSections(report),
    contenders(evaluation, report.adoption),
    leakList(run, evaluation.leaks),
    warningList(warnings),
    auditNotes(evaluation, sentence),
    evaluation.periods.length > 0 && periodScores(evaluation),
    ablation(omissions, evaluation, report.adoption),
    trainAgainstTest(evaluation),
    evaluation.queries && testQueries(evaluation.queries, evaluation.metric),
    holdout && holdoutScores(holdout),
    evaluation.parts.length > 0 && partScores(evaluation),
    evaluation.parts.length > 0 && partDetails(evaluation),
    cards(...details(evaluation, evaluation.metric), features(evaluation)),
    ...searches.map(trials),
    logFindings(findings),
  ];
}

function details(judgement: Judgement, metric: string): Child[] {
  return [
    classMatrix(judgement),
    ...modelCharts(judgement).map((chart) => chartSection(chart)),
    confusionMatrix(judgement),
    ...judgement.slices.map((slice) => sliceScores(slice, metric)),
  ];
}

function partDetails({ parts, metric }: Evaluation): HTMLElement {
  const shown = element("div");
  const show = (index: number): void => {
    const part = parts[index];
    if (part) shown.replaceChildren(cards(trainAgainstTest(part), ...details(part, metric)));
  };
  show(0);
  return element("div", {}, dropdown("Details of", parts.map(partName), show), shown);
}
