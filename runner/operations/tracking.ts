// Logs runs to MLflow. Each waits in the store until it has been taken, so a server that is down loses none.
import path from "node:path";
import { Cancelled, toFailure } from "../base/errors.ts";
import { installedPath } from "../base/system/installation.ts";
import { runProgram } from "../base/system/processes.ts";
import { fillAt } from "../project/file/project.ts";
import { loadRun, type RunRecord } from "../project/runs/records.ts";
import { asTracked } from "../project/runs/report/tracked.ts";
import { writeJson } from "../project/store/files.ts";
import { holdsSecret } from "../project/file/secrets.ts";
import { setupOptions } from "../spark/targets/target.ts";
import { toolPython } from "../spark/toolchain/tools.ts";
import type { Context } from "./context.ts";

export const MLFLOW_VERSION = "3.18.2";
/** The client alone, with what it needs to write a model, and to use a database as its own store. */
export const MLFLOW_CLIENT = [`mlflow-skinny==${MLFLOW_VERSION}`, "pandas<3", "sqlalchemy", "alembic"];

/** MLflow's own patience is several minutes. */
const IMPATIENT = { MLFLOW_HTTP_REQUEST_MAX_RETRIES: "0", MLFLOW_HTTP_REQUEST_TIMEOUT: "15" };

/** Never fails, since the run itself has succeeded. */
export async function track(context: Context, record: RunRecord): Promise<void> {
  const { project, signal, onEvent } = context;
  if (!project.tracking) return;
  const trained = record.command === "bundle" ? await loadRun(project, String(record.config.run)) : undefined;
  const tracked = asTracked(record, trained);
  if (!tracked) return;
  const outbox = path.join(project.localStore, "tracking");
  let fault: string;
  try {
    await writeJson(path.join(outbox, `${record.id}.json`), tracked);
    const uri = fillAt(project, project.tracking.mlflow, ["tracking", "mlflow"]);
    const python = await toolPython("MLflow", MLFLOW_CLIENT, setupOptions(context));
    onEvent?.({ type: "progress", message: "Logging to MLflow" });
    const script = installedPath("runner", "python", "track_in_mlflow.py");
    // Not as an argument, which other users could read.
    const env = { ...IMPATIENT, ...process.env, MLFLOW_TRACKING_URI: uri, MLFLOW_DISABLE_TELEMETRY: "true" };
    const sent = await runProgram(
      { argv: [python, "-I", script, outbox], cwd: project.root, env },
      { signal },
    );
    if (sent.exitCode === 0) return;
    const reason = sent.stderr.trim().split("\n").at(-1) ?? "";
    fault = holdsSecret(uri, project.vars, project.target) ? (reason.split(":")[0] ?? "") : reason;
  } catch (error) {
    fault = error instanceof Cancelled ? "Stopped." : toFailure(error).message;
  }
  const message = `This run is not in MLflow yet, and will be sent with the next one. ${fault}`;
  onEvent?.({ type: "warning", code: "not-tracked", message });
}
