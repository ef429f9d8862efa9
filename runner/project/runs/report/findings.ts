import { count, counted } from "../../../base/counts.ts";
import type { Leak } from "../../../contract/audit-results.ts";
import type { Suggestion } from "../../../contract/idea-results.ts";
import type { Training } from "../../../contract/model-results.ts";
import type { RunRecord } from "../records.ts";
import {
  storedAblation,
  storedAudit,
  storedEvaluation,
  storedExplanation,
  storedPrediction,
  storedSearches,
  storedSuggestions,
  storedTraining,
} from "../stored-results.ts";
import {
  auditSentence,
  outcomeOf,
  passedBeside,
  statusWord,
  verdictSentence,
  withSample,
  type Outcome,
} from "../verdict.ts";
import { explanationSentence, explanationTables, screeningSentence, suggestionTables } from "./ideas.ts";
import { ablationTable, evaluationTables, holdoutTables, searchTable } from "./tables.ts";
import type { Table } from "./table.ts";

export interface Findings {
  /** Empty for a run that tested no model and audited nothing. */
  sentence: string;
  leaks: Leak[];
  /** What the audit has to say beside its leaks. */
  notes: string[];
  tables: Table[];
  suggestions: Suggestion[];
}

export function runOutcome(run: Pick<RunRecord, "result">): Outcome | null {
  return outcomeOf(storedEvaluation(run) ?? storedAudit(run) ?? {});
}

/** The verdict, or else what an audit or an explanation came to. */
export function runSentence(run: Pick<RunRecord, "result">): string | undefined {
  const [evaluation, audited] = [storedEvaluation(run), storedAudit(run)];
  const [explanation, { suggestions = [], screening } = {}] = [
    storedExplanation(run),
    storedSuggestions(run),
  ];
  if (explanation) return explanationSentence(explanation);
  const prediction = storedPrediction(run);
  if (prediction) {
    const { rows, trainedBy, out } = prediction;
    return `Scored ${counted(rows, "row")} with the model of run ${trainedBy}, into ${out}.`;
  }
  if (!evaluation) return audited && withSample(auditSentence(audited), audited);
  const verdict = verdictSentence(evaluation);
  return screening ? `${verdict}\n${screeningSentence({ suggestions, screening })}` : verdict;
}

/** What a result of any command says about models and their features. */
export function findingsOf(run: Pick<RunRecord, "result">): Findings {
  const [evaluation, ablation] = [storedEvaluation(run), storedAblation(run)];
  const [training, tuning] = [storedTraining(run), storedSearches(run)];
  const chosen = (tuning?.searches ?? []).map(({ per, params }) => {
    const pairs = Object.entries(params).map(([name, value]) => `${name}: ${value}`);
    return `The best params${per === null ? "" : ` for ${per}`}: {${pairs.join(", ")}}`;
  });
  const [audited, sentence] = [storedAudit(run), runSentence(run) ?? ""];
  const [suggested, explanation] = [storedSuggestions(run), storedExplanation(run)];
  return {
    suggestions: suggested?.suggestions ?? [],
    sentence: [...chosen, sentence].filter(Boolean).join("\n"),
    leaks: audited?.leaks ?? [],
    notes: [
      ...(audited
        ? [passedBeside(sentence, audited), ...audited.audit.notes.map(({ message }) => message)]
        : []),
      refitSentence(training),
      ...(suggested?.screening?.notes ?? []),
      ...(explanation?.notes ?? []),
    ].filter(Boolean),
    tables: [
      ...(suggested ? suggestionTables(suggested) : []),
      ...(explanation ? explanationTables(explanation) : []),
      ...(tuning?.searches.map((search) => searchTable(search, tuning.metric)) ?? []),
      ...(evaluation ? evaluationTables(evaluation) : []),
      ...(ablation ? [ablationTable(ablation)] : []),
      ...(training ? holdoutTables(training) : []),
    ],
  };
}

function refitSentence(training: Training | undefined): string {
  if (!training?.refit) return "";
  return `The saved model was then trained on all ${count(training.refit.rows)} rows. The scores are those of the test.`;
}

/** How a run ended, and what it ran on. */
export function circumstances(record: RunRecord): string[] {
  const { id, target, started, error } = record;
  const lines = [
    `Run ${id} ${statusWord(record)} on ${target}, started ${started.slice(0, 16).replace("T", " ")} UTC.`,
  ];
  const evaluation = storedEvaluation(record);
  if (!evaluation) return error ? [error.message, ...lines] : lines;
  const { rows, baseline, candidate, provenance } = evaluation;
  const { features, without } = candidate ?? baseline;
  const versions = Object.entries(provenance.versions).map(([name, version]) => `${name} ${version}`);
  return [
    `Features: ${features.join(", ") || "none"}${without.length > 0 ? `, without ${without.join(", ")}` : ""}.`,
    `${count(rows.train)} training rows and ${count(rows.test)} test rows.`,
    ...lines,
    `Versions: ${versions.join(", ")}.`,
  ];
}
