import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { installedPath } from "../../runner/system/installation.ts";

test("the tutorial's commands run as written, and print what it shows", async () => {
  const top = mkdtempSync(path.join(os.tmpdir(), "tutorial-"));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const tutorial = readFileSync(installedPath("docs", "tutorial.md"), "utf8");
  const printed = new Map<string, string>();
  let [cwd, last] = [top, ""];

  async function run(line: string) {
    const [program, ...args] = line.split(" ");
    if (program === "cd") cwd = path.join(cwd, ...args);
    else last = (await execa(process.execPath, [installedPath("dist", "cli.cjs"), ...args], { cwd })).stdout;
    printed.set(line.replace("featureloom ", ""), last);
  }

  for (const [, language, text = ""] of tutorial.matchAll(/^```(\w+)\n([^]*?)\n```/gm)) {
    if (language === "sh") for (const line of text.split("\n")) await run(line);
    else if (language === "python") writeFileSync(path.join(cwd, "features", "minute_of_hour.py"), text);
    else expect(last).toContain(text);
  }

  const second = printed.get("evaluate delays --add minute_of_hour");
  expect(second).toMatch(/weekday \(cached\)[^]*minute_of_hour \(computed\)/);
  expect(printed.get("list")).toMatch(/weather +feature +fresh +better \(AUC \+0\.037\)/);
  const scores = readFileSync(path.join(cwd, "scores.csv"), "utf8").trimEnd().split("\n");
  expect([scores[0], scores.length - 1]).toEqual(["_row,score", 336_776]);
});
