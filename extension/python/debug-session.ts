// Runs a Python program under debugpy's own adapter, which talks to the editor over its standard streams.
import { randomUUID } from "node:crypto";
import path from "node:path";
import * as vscode from "vscode";
import { Failure, throwIfCancelled } from "../../runner/base/errors.ts";
import { installedPath } from "../../runner/base/system/installation.ts";
import type { Launch } from "../../runner/base/system/processes.ts";

export const DEBUGGER = "featureloom";

/** A Spark job that is started from the Debug Console takes seconds, and that is no cause for a warning. */
const QUIET_DEBUGPY = { PYDEVD_WARN_EVALUATION_TIMEOUT: "120", PYDEVD_DISABLE_FILE_VALIDATION: "1" };

/** By the `ticket` of each session's configuration. A configuration can be logged, so no secret goes into it. */
const adapters = new Map<string, vscode.DebugAdapterExecutable>();

export function registerDebugger(): vscode.Disposable {
  return vscode.debug.registerDebugAdapterDescriptorFactory(DEBUGGER, {
    createDebugAdapterDescriptor({ configuration }) {
      const adapter = adapters.get(String(configuration.ticket));
      if (adapter) return adapter;
      if (!configuration.subject) throw new Error("Click Debug above an extractor.");
      // Restart has ended the session, and with it all that was prepared. So a new one takes its place.
      void vscode.commands.executeCommand("featureloom.debug", configuration.subject);
      throw new vscode.CancellationError();
    },
  });
}

/** Resolves with the program's exit code when the session is over, or with 130 if that was stopped. */
export async function debugProgram(
  subject: { root: string; extractor: string; experiment: string },
  { argv: [python = "", program], env = {}, cwd }: Launch,
  { adapter, signal }: { adapter: string; signal: AbortSignal | undefined },
): Promise<number> {
  throwIfCancelled(signal);
  const ticket = randomUUID();
  const variables = Object.entries<string | undefined>({ ELECTRON_RUN_AS_NODE: undefined, ...env });
  const given = Object.fromEntries(
    variables.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])),
  );
  const removed = Object.fromEntries(
    variables.flatMap(([key, value]) => (value === undefined ? [[key, null]] : [])),
  );
  adapters.set(
    ticket,
    new vscode.DebugAdapterExecutable(python, [adapter], { env: { ...given, ...QUIET_DEBUGPY }, cwd }),
  );

  let exitCode = 130;
  const subscriptions: vscode.Disposable[] = [];
  const ended = new Promise<void>((resolve) => {
    const tracker = vscode.debug.registerDebugAdapterTrackerFactory(DEBUGGER, {
      createDebugAdapterTracker(session) {
        if (session.configuration.ticket !== ticket) return undefined;
        const stop = (): void => void vscode.debug.stopDebugging(session);
        if (signal?.aborted) stop();
        signal?.addEventListener("abort", stop);
        return {
          onDidSendMessage({ event, body }: { event?: string; body?: { exitCode: number } }) {
            if (event === "exited" && body) exitCode = body.exitCode;
          },
        };
      },
    });
    const end = vscode.debug.onDidTerminateDebugSession(
      (it) => it.configuration.ticket === ticket && resolve(),
    );
    subscriptions.push(tracker, end);
  });
  try {
    const configuration = {
      type: DEBUGGER,
      request: "launch",
      name: `Debug ${subject.extractor}`,
      subject,
      ticket,
      python,
      program,
      cwd,
      env: removed,
      console: "internalConsole",
      internalConsoleOptions: "openOnSessionStart",
      subProcess: false,
      rules: [{ path: path.join(installedPath("runner", "python"), "**"), include: false }],
    };
    await vscode.commands.executeCommand("workbench.view.debug");
    if (!(await vscode.debug.startDebugging(undefined, configuration)))
      throw new Failure("no-debugger", "The debugger did not start. The Debug Console may say why.");
    await ended;
    return exitCode;
  } finally {
    adapters.delete(ticket);
    vscode.Disposable.from(...subscriptions).dispose();
  }
}
