import type { Command } from "commander";
import { adoptCommand } from "./commands/adopt.ts";
import { auditCommand } from "./commands/audit.ts";
import { boardCommand } from "./commands/board.ts";
import { bundleCommand } from "./commands/bundle.ts";
import { cleanCommand } from "./commands/clean.ts";
import { debugCommand } from "./commands/debug.ts";
import { doctorCommand } from "./commands/doctor.ts";
import { evaluateCommand } from "./commands/evaluate.ts";
import { exportCommand } from "./commands/export.ts";
import { extractCommand } from "./commands/extract.ts";
import { explainCommand, suggestCommand } from "./commands/ideas.ts";
import { initCommand } from "./commands/init.ts";
import { listCommand } from "./commands/list.ts";
import { matrixCommand } from "./commands/matrix.ts";
import { newCommand } from "./commands/new.ts";
import { predictCommand } from "./commands/predict.ts";
import { previewCommand } from "./commands/preview.ts";
import { refreshCommand } from "./commands/refresh.ts";
import { runsCommand } from "./commands/runs.ts";
import { setupCommand } from "./commands/setup.ts";
import { shellCommand } from "./commands/shell.ts";
import { launchFileCommand } from "./commands/spark.ts";
import { stopCommand } from "./commands/stop.ts";
import { submitCommand } from "./commands/submit.ts";
import { ablateCommand, trainCommand, tuneCommand } from "./commands/train.ts";
import { triageCommand } from "./commands/triage.ts";

/** Every command, in the order of `--help`. */
export const commands: (() => Command)[] = [
  setupCommand,
  doctorCommand,
  initCommand,
  newCommand,
  listCommand,
  extractCommand,
  debugCommand,
  evaluateCommand,
  adoptCommand,
  boardCommand,
  suggestCommand,
  explainCommand,
  auditCommand,
  ablateCommand,
  tuneCommand,
  trainCommand,
  predictCommand,
  bundleCommand,
  exportCommand,
  previewCommand,
  matrixCommand,
  runsCommand,
  refreshCommand,
  cleanCommand,
  stopCommand,
  shellCommand,
  submitCommand,
  launchFileCommand,
  triageCommand,
];
