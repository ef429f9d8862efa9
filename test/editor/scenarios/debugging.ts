import assert from "node:assert/strict";
import { eventually } from "../rig/eventually.ts";
import { extensionProcesses } from "../rig/processes.ts";
import type { Scenario } from "../rig/scenario.ts";
import { writeFiles, writeShopProject } from "../rig/shop-project.ts";
import type { Workbench } from "../rig/workbench.ts";

const HALVED = `from pyspark.sql import DataFrame, functions as F


def half(pages):
    halved = pages / 2
    breakpoint()
    return halved


def halves(raw_data: DataFrame):
    few = raw_data.select(F.udf(half, "double")("pages")).limit(7)
    breakpoint()
    return F.udf(half, "double")("pages")
`;

const variable = ({ page }: Workbench, name: RegExp) =>
  page.locator(".debug-variables .monaco-list-row", { hasText: name }).first();

export default {
  settings: { "featureloom.startSparkEarly": false },
  async prepare(folder) {
    await writeShopProject(folder);
    await writeFiles(folder, { "features/halves.py": HALVED });
  },
  steps: {
    async "Debug stops in the extractor and in its UDF, and opens a frame"(editor) {
      await editor.openFile("halves.py");
      await editor.clickLens("Debug");
      await variable(editor, /^few/).click({ button: "right" });
      await editor.menu("Open Frame in Data Viewer");
      await editor.webview('#count:has-text("7 rows × 1 column")');
      await editor.screenshot("debugging");
      await eventually(async () => {
        await editor.page
          .getByRole("button", { name: /^Continue/ })
          .first()
          .click({ timeout: 3000 });
        await variable(editor, /^halved/).waitFor({ timeout: 5000 });
      });
      await editor.screenshot("debugging-udf");
      await editor.clickLens("Stop");
      await editor.lens("not run yet").waitFor();
      await eventually(async () =>
        assert.doesNotMatch(JSON.stringify(await extensionProcesses()), /debugpy|SparkSubmit/),
      );
    },

    async "without a breakpoint Debug stops at the end, and without Debug a breakpoint explains itself"(
      editor,
    ) {
      await editor.clickLens("Run");
      await editor.notification("Click Debug above the extractor.").waitFor();
      await editor.command("View: Close All Editors");
      await editor.openFile("discount.py");
      await editor.clickLens("Debug");
      await variable(editor, /^raw_data/).waitFor();
      await editor.command("Debug: Restart");
      await variable(editor, /^raw_data/).waitFor({ state: "hidden" });
      await variable(editor, /^raw_data/).waitFor();
      await editor.screenshot("debugging-restarted");
      await editor.command("Featureloom: Stop");
      await editor.lens("Stop").waitFor({ state: "hidden" });
    },
  },
} satisfies Scenario;
