import * as z from "zod";

/** Every warning, in either language. `npm run reference` writes docs/warnings.md from it. */
export const WARNINGS = {
  overfit:
    "The model is far better on its training rows than on the test rows: the gap is over 35% of the way from the constant to a perfect model.",
  leakage:
    "A feature reads the outcome; or one change gains over half of all that was left to gain, and ends above an AUC of 0.85 or an R² of 0.7; or the model is all but perfect; or `predict` uses a model whose features leak.",
  "random-split":
    "In time, the test rows lie among the training rows; or the data has dates and no `time` is set. A number that merely identifies the day can then beat a real feature.",
  "duplicate-rows":
    "At least 1% of the test rows are copies of training rows, which chance does not explain.",
  "id-predicts-label":
    "An id, or a row's position in the file, has a correlation of over 0.25 with the label, and is no stand-in for time.",
  "no-better-than-constant": "The model does not beat the constant predictor on the experiment's metric.",
  "weak-model":
    "One feature alone, in a small model, is `better` on the test rows than the model. The three numbers or texts that the model leans on most are tried.",
  "few-rows":
    "The test rows hold fewer than 30 units, fewer than 5 periods in which those recur, or fewer than 30 rows of one outcome.",
  "one-class": "The label is the same on every test row.",
  "unseen-class":
    "A multiclass model of a sample, or of one value of `per`, has no training row of some class.",
  "test-reused": "Over 20 candidates were tried on the same test rows, and there is no `holdout`.",
  "not-converged": "A logistic regression was still changing at `maxIter`.",
  "no-model": "A value of `per` has no model, because its training rows are missing or all have one label.",
  "split-divides-group":
    "Rows of one group are on both sides of the split, so the model is tested on groups that it has seen, and not later in time.",
  sample: "The run, or the model that it uses, had only a sample of the rows.",
  constant: "A feature has one value, or none, on all rows.",
  skew: "A feature differs sharply between the training rows and the test rows.",
  nan: "An extractor looks for NaN, which in a dataset is read as null.",
  "no-match": "A lookup matched no row.",
  http: "Some requests of an extractor failed, so their rows have no value.",
  "column-type": "A column stayed text, lost its nanoseconds, or needs a wider type than in training.",
  "new-categories": "Text in a test set or a file to score no longer matches training's.",
  "stray-clicks": "A click log has clicks on results that were not shown.",
  "extractor-changed": "Code has changed since the model that scores was trained.",
  "old-history":
    "Before some rows that are scored, a table that their features look back on is silent for over twice its usual longest pause.",
  "depends-on-batch":
    "In data without `time`, an extractor gives a row other values when it is called with other rows.",
  "not-bundled":
    "A file or a library that a feature reads lies outside the project, and so outside its bundle.",
  "scores-differ": "A bundle scores as `predict` does now, but not as training recorded.",
  "not-audited": "The model of a bundle is of a release that had no audit.",
  "same-file":
    "With `--against`, a large file that an extractor reads has changed, and both sides read today's.",
  "not-tracked": "A run could not be sent to MLflow. It goes along with the next one.",
  "not-saved": "A custom model could not be saved.",
  ltr: "The model for the search engines' ranking plugins was not written, or scores otherwise there.",
  renamed: "A column is exported under another name, because its own is taken.",
  "half-written": "A folder or a file is still being written, or its writer failed, so rows may be missing.",
  "mixed-schemas": "The files of a table differ in their columns or types.",
  "engine-missing": "DuckDB could not be loaded, so the viewer cannot sort, filter or summarize.",
  "client-mode": "The work needs a live driver, so it runs in client mode.",
  sizing: "The target sets no executor size, and the data is large.",
  "not-stopped": "A container or an application may still be running.",
  "earlier-marker": "A launch file's input is missing under its marker, but is there under an earlier one.",
  "no-working-dir": "A launch file's `working_dir` is no folder on this machine.",
  "unknown-wiki": "A wiki that was asked for is in no profile of the launch file.",
  "variable-ignored": "A variable that was given has no effect on a command of the launch file.",
  "nothing-to-launch": "No profile of the launch file is selected.",
};

export type WarningCode = keyof typeof WARNINGS;
export const warningCodeSchema = z.enum(Object.keys(WARNINGS) as WarningCode[]);

export const warningSchema = z.strictObject({ code: warningCodeSchema, message: z.string() });
export type Warning = z.infer<typeof warningSchema>;

/** A stored run may be of a later release, with codes of its own. */
export interface ShownWarning {
  code: string;
  message: string;
}
