import { auditReportSchema, type AuditReport } from "../contract/results.ts";
import { leakKeeper } from "../project/runs/kept-leaks.ts";
import { ask, scopeFor } from "./request/ask.ts";
import type { Context } from "./context.ts";
import { describeCall, flags, learningOf, withModelLists } from "./request/learning.ts";
import { recorded, type Reported } from "./run.ts";

export interface AuditOptions {
  experiment: string;
  /** Features to audit beside the experiment's own. */
  add?: string[];
  force?: boolean;
}

export type AuditResult = Reported<AuditReport & { experiment: string }>;

/** Looks for leaks in every feature of an experiment, and trains nothing. */
export async function audit(given: Context, options: AuditOptions): Promise<AuditResult> {
  const { experiment, add = [], force } = options;
  const context = await withModelLists(given, experiment);
  const request = {
    op: "audit",
    scope: await scopeFor(context, experiment, { add, force }),
    learning: learningOf(context.project, options),
  } as const;
  const keepLeaks = await leakKeeper(context.project, experiment, request.scope);
  return recorded(context, describeCall(context, "audit", options, flags("--add", add)), async (run) => {
    const { value } = await ask(run, request, auditReportSchema);
    await keepLeaks(run.id, value);
    return { experiment, ...value };
  });
}
