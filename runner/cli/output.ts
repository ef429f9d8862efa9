import { toFailure, type Failure, type Location, type Problem } from "../base/errors.ts";
import { describeFinding, hintsAmong } from "../side-tools/triage/wording.ts";

/** Results go to standard output, and everything else to standard error. */
export class Output {
  private lastProgress = "";
  private lineIsOpen = false;

  constructor(readonly json: boolean) {}

  /** Prints a result: as one line of JSON, or as `render` words it. */
  result<T extends object>(value: T, render: (value: T) => string): void {
    this.closeLine();
    process.stdout.write(
      `${this.json ? JSON.stringify({ status: "succeeded", ...value }) : spelledOut(render(value))}\n`,
    );
  }

  /** Prints a failure and returns its exit code. */
  failure(error: unknown): number {
    const failure = toFailure(error);
    this.closeLine();
    if (this.json) {
      const { run, log, problem, findings, partial } = failure;
      const document = { status: "failed", run, log, error: problem, findings, ...partial };
      process.stdout.write(`${JSON.stringify(document)}\n`);
    } else {
      process.stderr.write(`${spelledOut(describeFailure(failure))}\n`);
    }
    return failure.exitCode;
  }

  /** Prints all the mistakes that a check found, and returns the exit code. */
  problems(problems: readonly Problem[]): number {
    this.closeLine();
    if (this.json)
      process.stdout.write(`${JSON.stringify({ status: "failed", error: problems[0], problems })}\n`);
    else for (const problem of problems) this.note(`${place(problem)}error: ${problem.message}`);
    return 2;
  }

  /** On a terminal each message replaces the last one. */
  progress(message: string): void {
    if (message === this.lastProgress) return;
    this.lastProgress = message;
    this.lineIsOpen = process.stderr.isTTY;
    const shown = spelledOut(message);
    process.stderr.write(
      this.lineIsOpen ? `\r\x1b[K${shown.slice(0, process.stderr.columns - 1 || 79)}` : `${shown}\n`,
    );
  }

  /** What a program printed. Under `--json`, standard output is the result's alone. */
  passOn(text: string): void {
    if (text === "") return;
    this.closeLine();
    (this.json ? process.stderr : process.stdout).write(text);
  }

  /** A message that stays on the screen. */
  note(message: string): void {
    this.closeLine();
    process.stderr.write(`${spelledOut(message)}\n`);
  }

  private closeLine(): void {
    if (this.lineIsOpen) process.stderr.write("\r\x1b[K");
    this.lineIsOpen = false;
    this.lastProgress = "";
  }
}

/** Names and values from users' files must not command the terminal. Tabs and line breaks stay. */
export function spelledOut(text: string): string {
  return text.replace(
    /[^\P{Cc}\t\n]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

function describeFailure({ problem, log, cause, findings = [] }: Failure): string {
  if (problem.code === "cancelled") return problem.message;
  const lines = [`${place(problem)}error: ${problem.message}`];
  if (problem.code === "internal" && cause instanceof Error) lines.push(cause.stack ?? "");
  lines.push(...hintsAmong(findings).map((finding) => `In the log, ${describeFinding(finding)}`));
  if (log !== undefined) lines.push(`The whole log: ${log}`);
  return lines.join("\n");
}

function place({ file, line }: Location): string {
  if (file === undefined) return "";
  return line === undefined ? `${file}: ` : `${file}:${line}: `;
}
