import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { isRunning } from "../../../runner/base/system/processes.ts";
import { eventually } from "../rig/eventually.ts";
import { extensionProcesses } from "../rig/processes.ts";
import type { Scenario } from "../rig/scenario.ts";
import { writeShopProject } from "../rig/shop-project.ts";

export default {
  prepare: writeShopProject,
  steps: {
    async "the sidebar lists the target, experiments, extractors and datasets"(editor) {
      await editor.openSidebar();
      for (const text of [/Target\s*local/, "orders", /discount\s*not run yet/, "data/visits.csv"]) {
        await editor.row(text).waitFor();
      }
    },

    async "New Extractor writes a file with lenses"(editor) {
      await editor.command("Featureloom: New Extractor");
      await editor.pick("column");
      await editor.answer("Name the extractor", "my_idea");
      await editor.lens("not run yet").waitFor();
      assert.match(await readFile(path.join(editor.folder, "features/my_idea.py"), "utf8"), /def my_idea\(/);
    },

    async "Run shows its progress, then the column beside the source rows"(editor) {
      await editor.clickLens("Run");
      await editor.row(/extract my_idea\s*\d+ s · /).waitFor();
      await editor.screenshot("running");
      const table = await editor.webview("[role=gridcell]");
      for (const name of ["my_idea", "seen_at"])
        await table.getByRole("columnheader").getByText(name, { exact: true }).waitFor();
      await table.getByText(/^3,000 rows/).waitFor();
      await editor.lens("fresh").waitFor();
      await editor.screenshot("run");
    },

    async "Preview opens the rows again"(editor) {
      await editor.command("View: Close All Editors");
      await editor.row("my_idea").click();
      await editor.more("Preview");
      await editor.webview('[role=columnheader]:has-text("my_idea")');
    },

    async "Evaluate shows the verdict, the interval and the ROC curves"(editor) {
      await editor.command("View: Close All Editors");
      await editor.row("discount").click();
      await editor.clickLens("Evaluate");
      const report = await editor.webview(".verdict");
      assert.match(await report.locator(".verdict").innerText(), /Better.*Adding discount.*95% interval/s);
      await report.getByRole("img", { name: /^ROC curves: Candidate, Baseline/ }).waitFor();
      await editor.lens("better").waitFor();
      await editor.row(/\+discount.*better/).waitFor();
      await editor.screenshot("verdict");
    },

    async "the metrics view follows the theme, and runs no foreign script"(editor) {
      const report = await editor.webview(".verdict");
      const color = () => report.evaluate("getComputedStyle(document.body).color");
      const dark = await color();
      await editor.theme("Light Modern");
      await report.locator("body.vscode-light").waitFor();
      assert.notEqual(await color(), dark);
      const policy = await report.locator("meta[http-equiv]").getAttribute("content");
      assert.match(policy ?? "", /^default-src 'none';.* script-src 'nonce-[^ ]+'$/);
      await editor.screenshot("verdict-light");
    },

    async "a failed run says why, with its line and its log one click away"(editor) {
      const source = 'def my_idea(raw_data):\n    raise ValueError("<b>no</b> [x](command:nothing)")\n';
      await writeFile(path.join(editor.folder, "features/my_idea.py"), source);
      await editor.row(/^my_idea\s*stale/).hover();
      await editor
        .row(/^my_idea/)
        .getByRole("button", { name: "Run" })
        .click();
      const notification = editor.notification("<b>no</b>");
      await notification.waitFor();
      assert.equal(await notification.locator(".notification-list-item-message a").count(), 0);
      await editor.row(/extract my_idea.*failed/).click();
      const report = await editor.webview('.sentence:has-text("<b>no</b>")');
      await report.getByText("Go to line").click();
      await editor.page.locator(".squiggly-error").first().waitFor({ state: "attached" });
      await editor.screenshot("failure");
      await editor.lens("failed").waitFor();
      await report.getByText("Show log").click();
      await editor.page.locator(".tab.active", { hasText: "log.txt" }).waitFor();
    },

    async "closing the editor leaves no process"(editor) {
      const started = await extensionProcesses();
      for (const program of [/driver.__main__\.py/, /SparkSubmit/])
        assert.match(started.map(({ command }) => command).join("\n"), program);
      await editor.close();
      await eventually(() =>
        assert.deepEqual(
          started.filter(({ pid }) => isRunning(pid)),
          [],
        ),
      );
    },
  },
} satisfies Scenario;
