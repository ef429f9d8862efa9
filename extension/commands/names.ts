/** Every command, after `featureloom.`. They are registered before their code is loaded. */
export const COMMANDS = ["newProject", "newExtractor", "run", "preview", "evaluate", "ablate", "train", "tuneAndTrain", "predict", "shell", "submit", "submitWithArguments", "copyCommand", "runLaunch", "dryRunLaunch", "followRun", "stop", "restartSpark", "checkSetup", "showRun", "showLog", "showError", "compareRuns", "compareCode", "saveReport", "copyMarkdown", "openSparkUi", "openProjectFile", "chooseProject", "chooseTarget", "chooseMarker", "chooseExperiment", "resolveImports", "refresh"] as const;

export type CommandName = (typeof COMMANDS)[number];
