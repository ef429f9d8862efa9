import assert from "node:assert/strict";
import { appendFile, chmod, readFile, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";
import { writeFiles, writeShopProject } from "../rig/shop-project.ts";

const TARGETS = `targets:
  roomy: {spark_conf: {spark.driver.memory: 1g, spark.db.password: hunter2hunter2}}
`;

const LAUNCH_FILE = `global:
  environment: {}
  commands:
    greet:
      spark_command: ./launcher
      spark_args: {master: local}
profiles:
  small:
    wikis: [hewiki]
    commands:
      greet:
        spark_args: {master: small-one}
`;

/** Spark's own words for a folder that exists come from a real write. */
const SCRIPT = `from pyspark.sql import SparkSession

SparkSession.builder.getOrCreate().range(1).write.parquet("data")
`;

export default {
  settings: { "terminal.integrated.gpuAcceleration": "off" },
  async prepare(folder) {
    await writeShopProject(folder);
    await appendFile(path.join(folder, "featureloom.yaml"), TARGETS);
    const launcher = '#!/bin/sh\necho "launched with $*"\n';
    await writeFiles(folder, { "launch.yaml": LAUNCH_FILE, launcher, "report.py": SCRIPT });
    await chmod(path.join(folder, "launcher"), 0o755);
  },
  steps: {
    async "the status bar picks the target"(editor) {
      await editor.openSidebar();
      await editor.page.locator(".statusbar-item", { hasText: "Spark: local" }).click();
      await editor.pick("roomy");
      await editor.row(/Target\s*roomy/).waitFor();
    },

    async "Copy Command gives that target's command line, without its secrets"(editor) {
      await editor.openFile("report.py");
      await editor.command("Featureloom: Copy Command");
      await editor.pick("spark-submit");
      await editor.notification("secrets masked").waitFor();
      assert.match(await editor.clipboard(), /spark-submit.* spark\.driver\.memory=1g .*report\.py/);
      assert.doesNotMatch(await editor.clipboard(), /hunter2/);
    },

    async "a script is submitted from the title bar, and its log is explained"(editor) {
      await editor.page
        .locator(".editor-actions")
        .getByRole("button", { name: /Submit to Spark/ })
        .first()
        .click();
      await editor.row(/submit report\.py.*failed/).click();
      const report = await editor.webview(".findings.important li");
      assert.match(await report.locator(".findings.important").innerText(), /exists/);
      await editor.screenshot("triage");
    },

    async "the shell is a pyspark prompt with the project's datasets"(editor) {
      await editor.command("Notifications: Clear All Notifications");
      await editor.command("Featureloom: Open PySpark Shell");
      await editor.terminal(">>>").click();
      await editor.page.keyboard.type('print("rows:", featureloom.dataset("visits").count()); exit()\n');
      await editor.terminal("rows: 3000").waitFor();
    },

    async "data that is missing under today's marker is offered under an earlier one"(editor) {
      const file = path.join(editor.folder, "featureloom.yaml");
      await rename(path.join(editor.folder, "data"), path.join(editor.folder, "data-20240131"));
      await writeFile(file, (await readFile(file, "utf8")).replace("data/", "data-%(marker)s/"));
      await editor.openFile("discount.py");
      await editor.clickLens("Run");
      await editor.notification("Nothing is at").getByRole("button", { name: "Use 20240131" }).click();
      await editor.row(/20240131/).waitFor();
    },

    async "a launch file is in the sidebar, and its lenses run it"(editor) {
      await editor.command("View: Close All Editors");
      await editor.row(/small\s*hewiki/).waitFor();
      await editor.row("greet").click();
      await editor.clickLens("Run greet");
      await editor.terminal("launched with --master small-one").waitFor();
      await editor.screenshot("launch-file");
    },
  },
} satisfies Scenario;
