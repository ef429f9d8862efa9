import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";
import { DISCOUNT, writeFiles, writeShopProject } from "../rig/shop-project.ts";
import type { Workbench } from "../rig/workbench.ts";

const BOARD = 'h1:has-text("Board of orders")';
const projectFile = ({ folder }: Workbench) => path.join(folder, "featureloom.yaml");

export default {
  async prepare(folder) {
    await writeShopProject(folder);
    await writeFiles(folder, {
      "features/cost.py": DISCOUNT.replace("discount", "cost").replace('1 - F.col("price") / ', ""),
    });
  },
  steps: {
    async "On Save gives a verdict for each save, beside the last tries"(editor) {
      await editor.openFile("discount.py");
      await editor.clickLens("On Save");
      await editor.webview(".verdict.better");
      const save = (code: string) =>
        writeFiles(editor.folder, { "features/discount.py": DISCOUNT.replace("1 - ", code) });
      await save('__import__("time").sleep(600) or ');
      await editor.lens("Stop").waitFor();
      await save("nonsense - ");
      await editor.webview('.sentence:has-text("NameError")');
      const yaml = await readFile(projectFile(editor), "utf8");
      await writeFile(projectFile(editor), yaml.replace("label", "lable"));
      await editor.webview('.sentence:has-text("lable")');
      await writeFile(projectFile(editor), yaml);
      await save("0 * ");
      await editor.webview(".verdict.unclear");
      await save("2 - ");
      const page = await editor.webview('.verdict.better ~ [aria-label="Last tries"]');
      assert.deepEqual(await page.locator(".intervals .outcome").allInnerTexts(), [
        "better",
        "unclear",
        "better",
      ]);
      await editor.screenshot("on-save");
      const status = editor.page.locator(".statusbar-item", { hasText: "On save: discount" });
      // Lenses are redrawn a moment after the status bar.
      const tick = editor.page.locator('.codelens-decoration a:has-text("On Save") .codicon-check');
      await tick.waitFor();
      await status.click();
      await tick.waitFor({ state: "detached" });
      await editor.clickLens("On Save");
      await tick.click();
      await status.waitFor({ state: "detached" });
    },

    async "Adopt lists the feature, and changes nothing else"(editor) {
      const before = await readFile(projectFile(editor), "utf8");
      const page = await editor.webview(".verdict.better");
      await page.getByRole("button", { name: "Adopt discount" }).press("Enter");
      await page.getByText("✓ adopted in orders").waitFor();
      assert.equal(
        await readFile(projectFile(editor), "utf8"),
        before.replace("[pages]", "[pages, discount]"),
      );
    },

    async "the board has every idea, and brings the outdated ones up to date"(editor) {
      await editor.command("View: Close All Editors");
      await editor.openFile("cost.py");
      await editor.clickLens("Evaluate");
      await editor.webview('.sentence:has-text("adding cost")');
      await editor.more("Board");
      const board = await editor.webview(BOARD);
      const ideas = async () => (await board.locator("tbody th").allInnerTexts()).join();
      assert.match(await ideas(), /^discount\s+better · adopted,cost\s+\w+$/);
      await board.getByRole("button", { name: "Adopt cost" }).click();
      await board.getByText("out of date").waitFor();
      for (const theme of ["Light Modern", "Dark High Contrast", "Dark Modern"]) {
        await editor.theme(theme);
        await board.locator(`body[data-vscode-theme-name="${theme}"]`).waitFor();
        await editor.screenshot(`board-${theme.toLowerCase().replaceAll(" ", "-")}`);
      }
      await board.getByText("Bring up to date", { exact: true }).click();
      await board.getByText("out of date").waitFor({ state: "detached" });
      await board.getByText("Save report").click();
      await editor.choosePath("Save the report", "board.html");
      await editor.notification("Saved board.html").getByRole("button", { name: "Show in Folder" }).waitFor();
      assert.match(
        await readFile(path.join(editor.folder, "board.html"), "utf8"),
        /<svg.*discount.*adopted/s,
      );
    },

    async "what ablation finds needless is dropped with a click"(editor) {
      await editor.command("Featureloom: Ablate");
      const page = await editor.webview('[aria-label="Ablation"]');
      assert.equal(await page.getByRole("button", { name: "Drop discount" }).count(), 0);
      await page.getByRole("button", { name: "Drop cost" }).click();
      await page.getByText("✓ dropped").waitFor();
      assert.match(await readFile(projectFile(editor), "utf8"), /features: \[pages, discount\]/);
      await editor.screenshot("dropped");
    },

    async "pages are back after a reload, and runs outlast a mistake in the project file"(editor) {
      await editor.more("Board");
      await editor.webview(BOARD);
      await editor.openSidebar();
      await editor.row("data/visits.csv").click();
      await editor.webview('#count:has-text("3,000 rows")');
      await editor.command("Developer: Reload Window");
      await editor.page.waitForEvent("load");
      await editor.webview('#count:has-text("3,000 rows")');
      await editor.page.locator(".tab", { hasText: "Board of orders" }).click();
      await editor.webview(BOARD);
      await writeFile(
        projectFile(editor),
        (await readFile(projectFile(editor), "utf8")).replace("label", "lable"),
      );
      await editor.row(/Unknown key/).waitFor();
      await editor.row(/ablate orders/).click();
      await editor.webview('[aria-label="Ablation"]');
    },
  },
} satisfies Scenario;
