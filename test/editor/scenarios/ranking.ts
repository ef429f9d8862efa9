import assert from "node:assert/strict";
import { initProject } from "../../../runner/operations/init.ts";
import type { Scenario } from "../rig/scenario.ts";

export default {
  async prepare(folder) {
    await initProject({ dir: folder, example: "search" });
  },
  steps: {
    async "the search example runs to its verdict, with the queries that changed most"(editor) {
      await editor.openSidebar();
      await editor.row("page_age").first().waitFor();
      await editor.openFile("page_age.py");
      await editor.lens("not run yet").waitFor();
      await editor.clickLens("Evaluate");
      const report = await editor.webview('.headline:has-text("Better")');
      await report.getByText("Displayed order, test").waitFor();
      const gained = report.getByRole("region", { name: "Gained most" });
      assert.equal(await gained.locator("details[open] tbody tr").count(), 10);
      await editor.screenshotPage(report, "ranking");
    },
  },
} satisfies Scenario;
