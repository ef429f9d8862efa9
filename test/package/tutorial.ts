import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { installedPath } from "../../runner/base/system/installation.ts";
import { installWheel, runWithWheel } from "../wheel.ts";
import useClassArchive from "../class-archive.ts";
import { QUICK_ENV } from "../quick-java.ts";

/** Runs the tutorial's commands as written, and expects what it shows. */
export async function followTutorial(featureloom: string, top: string) {
  const tutorial = readFileSync(installedPath("docs", "terminal.md"), "utf8");
  const printed = new Map<string, string>();
  let [cwd, last] = [top, ""];

  async function run(line: string) {
    const [program, ...args] = line.split(" ");
    if (program === "cd") cwd = path.join(cwd, ...args);
    else if (program === "pip")
      await installWheel(globSync(args.slice(1), { cwd, absolute: true })[0] ?? "", cwd);
    else if (program === "python") last = await runWithWheel(args, cwd);
    else last = (await execa(featureloom, args, { cwd })).stdout;
    printed.set(args.join(" "), last);
  }

  Object.assign(process.env, { FEATURELOOM_WARM: "1" });
  try {
    for (const [, language, text = ""] of tutorial.matchAll(/^```(\w+)\n([^]*?)\n```/gm)) {
      if (language === "sh") for (const line of text.split("\n")) await run(line);
      else if (language === "python") {
        writeFileSync(path.join(cwd, /^# (\S+)/.exec(text)?.[1] ?? "features/minute_of_hour.py"), text);
      } else {
        assert.ok(last.includes(text), `Expected ${text} in:\n${last}`);
      }
    }
  } finally {
    await run("featureloom stop");
    // The tutorial had Java start as it does for a user. What follows need not.
    Object.assign(process.env, QUICK_ENV);
    await useClassArchive();
  }
  assert.match(last, /^Stopped the driver/);

  const second = printed.get("evaluate delays --add minute_of_hour") ?? "";
  assert.match(second, /weekday \(cached\)[^]*minute_of_hour \(computed\)/);
  assert.match(printed.get("list") ?? "", /weather +feature +fresh +better \(AUC \+0\.037\)/);
  const scores = readFileSync(path.join(cwd, "scores.csv"), "utf8").trimEnd().split("\n");
  assert.deepEqual([scores[0], scores.length - 1], ["_row,score", 336_776]);
}
