import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";
import { writeShopProject } from "../rig/shop-project.ts";

export default {
  prepare: writeShopProject,
  steps: {
    async "Suggest shows what it finds, and one click writes it"(editor) {
      await editor.openFile("featureloom.yaml");
      await editor.clickLens("Suggest");
      await editor.webview('.headline:has-text("Searching")');
      const page = await editor.webview(".verdict.better ~ section .suggestions svg.chart");
      const card = page.locator(".suggestions > li").first();
      const name = await card.getAttribute("aria-label");
      assert.match(name ?? "", /price_per_/);
      await card.getByText("Write and open").click();
      await editor.lens("Debug").waitFor();
      assert.match(
        await readFile(path.join(editor.folder, "features", `${name}.py`), "utf8"),
        /F\.try_divide/,
      );
      await editor.screenshot("suggestions");
    },

    async "its verdict can be explained, down to the worst rows"(editor) {
      await editor.clickLens("Evaluate");
      await (await editor.webview('nav :text("Explain")')).getByText("Explain", { exact: true }).click();
      const page = await editor.webview('[aria-label="Where the gain came from"]');
      await page.getByRole("region", { name: "What it adds to the score" }).waitFor();
      await editor.screenshotPage(page, "explained");
      await page.getByText("Open in the viewer").click();
      await editor.webview(':text("_score")');
    },
  },
} satisfies Scenario;
