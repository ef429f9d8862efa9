import * as vscode from "vscode";
import { staysWarm } from "../runner/spark/staying/switch.ts";
import type { SessionSettings } from "../runner/spark/warm-driver.ts";
import { selectedInterpreter } from "./python/selected-interpreter.ts";

const configuration = (): vscode.WorkspaceConfiguration => vscode.workspace.getConfiguration("featureloom");

/** Each value is read when it is needed, so a changed setting applies to the next run. */
export const settings = {
  get python(): string {
    const chosen = configuration().get<string>("python", "");
    return chosen || (configuration().get("useSelectedInterpreter") ? selectedInterpreter() : "");
  },
  get javaHome(): string {
    return configuration().get("javaHome", "");
  },
  get idleMinutes(): number {
    return configuration().get("idleMinutes", 30);
  },
  get sharedAs(): "editor" | undefined {
    return staysWarm() ? "editor" : undefined;
  },
  get suggestBudget(): string | undefined {
    return configuration().get("suggestBudget");
  },
  get startSparkEarly(): boolean {
    return configuration().get("startSparkEarly", true);
  },
} satisfies SessionSettings & Record<string, unknown>;
