import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { installedPath } from "../../../runner/base/system/installation.ts";
import { stayingDrivers, stopDrivers } from "../../../runner/spark/staying/drivers.ts";
import { eventually } from "../rig/eventually.ts";
import type { Scenario } from "../rig/scenario.ts";
import { writeShopProject } from "../rig/shop-project.ts";

/** It is no plain expression, and its audit waits for the file `go`. */
const PATIENT = `import os, time
from pyspark.sql import DataFrame, Window, functions as F

def patient(raw_data: DataFrame):
    with open("calls", "a") as calls:
        calls.write("x")
    while os.path.getsize("calls") > 2 and not os.path.exists("go"):
        time.sleep(0.1)
    return F.max("pages").over(Window.partitionBy("_row"))
`;

let project = "";
const drivers = async () => (await stayingDrivers()).filter((it) => it.project === project);

export default {
  async prepare(folder) {
    await writeShopProject((project = folder));
    await writeFile(path.join(folder, "features/patient.py"), PATIENT);
    process.env.FEATURELOOM_WARM = "1";
  },
  async finish() {
    process.env.FEATURELOOM_WARM = "0";
    await stopDrivers(project);
  },
  steps: {
    async "a verdict shows while it is being checked"(editor) {
      await editor.openSidebar();
      await editor.row("patient").click();
      await editor.clickLens("Evaluate");
      await editor.webview('.verdict[aria-busy]:has-text("Being checked: unclear so far")');
      await editor.screenshot("being-checked");
      await writeFile(path.join(editor.folder, "go"), "");
      await editor.webview('.verdict.unclear:has-text("Adding patient")');
    },

    async "Evaluate Each gives every ticked extractor its verdict"(editor) {
      await editor.command("Featureloom: Evaluate Each");
      await editor.page.getByRole("button", { name: "OK" }).click();
      const report = await editor.webview('[aria-label="Candidates"]');
      const first = report.locator('[aria-label="Candidates"] tbody tr').first();
      assert.match(await first.innerText(), /^discount.*better\s*Adopt/s);
      await editor.row(/^discount\s*.*better/).waitFor();
      await editor.screenshot("each");
    },

    async "a command in the terminal uses the editor's driver, and Restart Spark ends it"(editor) {
      const [before] = await drivers();
      await editor.command("Terminal: Create New Terminal");
      await editor.page.locator(".terminal.xterm.focus").waitFor();
      const cli = `"${process.execPath}" "${installedPath("dist", "cli.cjs")}"`;
      await editor.page.keyboard.type(`${cli} extract discount --force --json > out.json\n`);
      await eventually(async () =>
        assert.match(await readFile(path.join(editor.folder, "out.json"), "utf8"), /"status":"succeeded"/),
      );
      assert.deepEqual(
        (await drivers()).map(({ pid, startedBy }) => [pid, startedBy]),
        [[before?.pid, "editor"]],
      );
      await editor.command("Featureloom: Restart Spark");
      await eventually(async () => assert.deepEqual(await drivers(), []));
    },
  },
} satisfies Scenario;
