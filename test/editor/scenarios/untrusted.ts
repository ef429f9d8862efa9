import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { appendFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { eventually } from "../rig/eventually.ts";
import type { Scenario } from "../rig/scenario.ts";
import { writeShopProject } from "../rig/shop-project.ts";

export default {
  untrusted: true,
  /** The project's Python leaves a mark when it is started. */
  async prepare(folder) {
    await writeShopProject(folder);
    await writeFile(path.join(folder, "python"), '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o755 });
    await appendFile(path.join(folder, "featureloom.yaml"), "targets:\n  local: {python: ./python}\n");
  },
  steps: {
    async "without trust there are lenses, but nothing of the project's runs"(editor) {
      await editor.openFile("discount.py");
      const attempts = [
        ...["Run", "On Save", "Debug", "Evaluate"].map((title) => () => editor.clickLens(title)),
        () => editor.command("Featureloom: Check Set-up"),
      ];
      for (const attempt of attempts) {
        await attempt();
        await editor.notification("Trust the workspace first").waitFor();
        await editor.command("Notifications: Clear All Notifications");
      }
      assert.ok(!existsSync(path.join(editor.folder, "python.ran")));
    },

    async "once it is trusted, the open extractor starts the project's Python"(editor) {
      await editor.clickLens("Run");
      await editor.page.getByRole("button", { name: "Manage Trust" }).click();
      await editor.page
        .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
        .first()
        .click();
      await editor.page.getByText("You trust this folder").waitFor();
      await editor.openFile("discount.py");
      await eventually(() => assert.ok(existsSync(path.join(editor.folder, "python.ran"))));
    },
  },
} satisfies Scenario;
