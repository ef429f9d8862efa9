import { mkdir } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { Failure, messageOf, UsageError } from "../../runner/base/errors.ts";
import type { Launch } from "../../runner/base/system/processes.ts";
import { debugExtractor } from "../../runner/operations/debug.ts";
import { lastStatementLine } from "../../runner/project/extractors/parse.ts";
import { discoverExtractors } from "../../runner/project/extractors/discover.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { digestOf } from "../../runner/project/store/fingerprints.ts";
import { setupOptions } from "../../runner/spark/targets/target.ts";
import { debugAdapter } from "../../runner/spark/toolchain/debugger.ts";
import { askText } from "../ask.ts";
import { DEBUGGER, debugProgram } from "../python/debug-session.ts";
import type { Subject } from "../subject.ts";
import { chooseExtractor, experimentOf } from "./choices.ts";
import type { Services } from "./services.ts";

export async function debugSubject(services: Services, project: Project, subject: Subject): Promise<void> {
  const name = subject.extractor ?? (await chooseExtractor(project));
  const experiment = await experimentOf(services, project, { ...subject, extractor: name });
  const task = { root: project.root, title: `debug ${name}`, extractor: name };
  await services.jobs.run(project, task, (context) => {
    async function start(launch: Launch): Promise<number> {
      const adapter = await debugAdapter(launch.argv[0] ?? "", setupOptions(context));
      context.onEvent?.({ type: "progress", message: "Debugging" });
      const provisional = await breakpointsIfNone(project, name);
      vscode.debug.addBreakpoints(provisional);
      try {
        return await debugProgram({ root: project.root, extractor: name, experiment }, launch, {
          adapter,
          signal: context.signal,
        });
      } finally {
        vscode.debug.removeBreakpoints(provisional);
      }
    }
    return debugExtractor(context, { name, experiment, usesPdb: false, start });
  });
}

/** A click on Debug should stop somewhere: without a breakpoint in the file, at the extractor's last statement. */
async function breakpointsIfNone(project: Project, name: string): Promise<vscode.Breakpoint[]> {
  const file = (await discoverExtractors(project)).find((it) => it.name === name)?.file ?? "";
  const document = await vscode.workspace.openTextDocument(path.join(project.root, file));
  const isSet = vscode.debug.breakpoints.some(
    (it) =>
      it.enabled && it instanceof vscode.SourceBreakpoint && it.location.uri.fsPath === document.uri.fsPath,
  );
  const source = document.getText();
  if (isSet || /^[^#\n]*\bbreakpoint\(\)/m.test(source)) return [];
  const line = lastStatementLine(source, name);
  return [new vscode.SourceBreakpoint(new vscode.Location(document.uri, new vscode.Position(line - 1, 0)))];
}

/** Opens the first rows of a variable, or of an expression, while the debugger has stopped. */
export async function viewFrame(
  { results }: Services,
  project: Project,
  { variable }: Subject,
): Promise<void> {
  const frame = vscode.debug.activeStackItem;
  if (!(frame instanceof vscode.DebugStackFrame) || frame.session.type !== DEBUGGER)
    throw new UsageError("usage", "This works while Debug has stopped in an extractor.");
  const expression =
    variable?.evaluateName ??
    variable?.name ??
    (await askText({ prompt: "Which frame, Series or Column?", value: "raw_data" }));
  const folder = path.join(project.localStore, "debug", "frames");
  const file = path.join(folder, `${digestOf(expression)}.parquet`);
  await mkdir(folder, { recursive: true });
  const save = `__import__("featureloom.debugging.frames", fromlist=["save"]).save`;
  const call = `${save}((${expression}), locals(), "${Buffer.from(file).toString("hex")}")`;
  const asked = { expression: call, frameId: frame.frameId, context: "watch" };
  const answer = await frame.session.customRequest("evaluate", asked).then(
    (it: { result: string }) => it.result,
    (error: unknown) => {
      throw new Failure("not-a-frame", messageOf(error));
    },
  );
  const title = answer === "True" ? `${expression} (first rows)` : expression;
  await results.showData(project, title, file, { beside: true });
}
