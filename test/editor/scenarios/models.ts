import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { appendFile, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import { eventually } from "../rig/eventually.ts";
import type { Scenario } from "../rig/scenario.ts";
import { DISCOUNT, writeShopProject } from "../rig/shop-project.ts";

const EXPERIMENT = `  tuned:
    dataset: visits
    label: ordered = 1
    features: [pages, discount, list_price]
    slices: [{column: list_price, quantiles: 3}]
    model: {type: xgboost, params: {n_estimators: 20}}
    tune: {method: grid, folds: 2, space: {max_depth: [1, 2, 3]}}
`;

export default {
  async prepare(folder) {
    await writeShopProject(folder);
    await appendFile(path.join(folder, "featureloom.yaml"), EXPERIMENT);
    const git = execa({ cwd: folder });
    await git`git init`;
    await git`git add featureloom.yaml features`;
    await git`git -c user.name=Test -c user.email=test@localhost commit -m Start`;
  },
  steps: {
    async "Tune and Train shows its trials, then every chart of the model"(editor) {
      await editor.openSidebar();
      await editor.row("tuned").click();
      await editor.more("Tune and Train", 1);
      await editor.webview('.headline:has-text("Searching")');
      const report = await editor.webview('[aria-label="Trials"] :text("★ won")');
      for (const name of [
        "ROC",
        "Precision and recall",
        "Calibration",
        "Learning curve",
        "Importance",
        "By list_price",
      ]) {
        await report.getByRole("region", { name, exact: true }).waitFor();
      }
      await editor.screenshotPage(report, "training");
    },

    async "the threshold moves the confusion matrix"(editor) {
      const report = await editor.webview(".confusion");
      await report.getByRole("slider", { name: "Threshold" }).fill("0");
      await report.getByText("recall 100.0%").waitFor();
    },

    async "a run is copied as Markdown, and saved as a report"(editor) {
      const report = await editor.webview(".verdict");
      await report.getByText("Copy as Markdown").click();
      await eventually(async () => assert.match(await editor.clipboard(), /train tuned --tune.*\|.*AUC/s));
      await report.getByText("Save report").click();
      await editor.choosePath("Save the report", "report.html");
      await eventually(async () =>
        assert.match(await readFile(path.join(editor.folder, "report.html"), "utf8"), /<svg/),
      );
    },

    async "Ablate's question outlasts a view that takes the focus, and says which feature is needed"(editor) {
      await editor.command("Featureloom: Ablate");
      await editor.page.getByPlaceholder("Which experiment?").waitFor();
      await (await editor.webview(".confusion")).getByRole("slider", { name: "Threshold" }).click();
      await editor.pick("tuned");
      const report = await editor.webview('[aria-label="Ablation"]');
      assert.match(
        await report.locator('[aria-label="Ablation"] tbody tr').first().innerText(),
        /^discount.*helps/s,
      );
      await editor.screenshot("ablation");
    },

    async "selected runs are compared, with a paired verdict and what changed"(editor) {
      await editor.clickLens("Evaluate");
      await editor.row(/evaluate orders.*AUC/).click();
      await editor.row(/train tuned/).click({ modifiers: ["ControlOrMeta"] });
      await editor.row(/train tuned/).click({ button: "right" });
      await editor.menu("Compare Runs");
      const comparison = await editor.webview('[aria-label="Test scores"]');
      assert.match(await comparison.locator(".verdict").innerText(), /Worse.*same test rows/s);
      await comparison.getByText("−discount").waitFor();
      for (const leader of [/train tuned/, /evaluate orders/]) {
        await comparison.getByRole("button", { name: /^AUC/ }).click();
        assert.match(await comparison.locator("tbody th").first().innerText(), leader);
      }
      await comparison.getByText("Copy as Markdown").click();
      await eventually(async () =>
        assert.match(await editor.clipboard(), /Comparison of 2 runs.*worse.*test AUC/s),
      );
      await editor.screenshot("comparison");
    },

    async "Predict scores a file with the trained model, and opens the scores and their drift"(editor) {
      await editor.command("Featureloom: Check Drift and Predict");
      await editor.pick("tuned");
      await editor.choosePath("Choose the rows", "data/visits.csv");
      await editor.choosePath("Save the scores", "scores.csv");
      const table = await editor.webview('[role=columnheader]:has-text("score")');
      await table.getByText(/^3,000 rows/).waitFor();
      await editor.webview('td:has-text("discount")');
      await editor.screenshot("drift");
    },

    async "a trained run is bundled from its menu"(editor) {
      // Several selected runs would show only what they have in common.
      await editor.row(/train tuned/).click();
      await editor.webview('[aria-label="Trials"]');
      await editor.row(/train tuned/).click({ button: "right" });
      await editor.menu("Bundle");
      await editor.answer("Where to write the bundle", "shipped");
      await editor
        .notification(/Bundled in shipped. It gave \d+ stored rows the scores that training recorded/)
        .waitFor();
      assert.ok(existsSync(path.join(editor.folder, "shipped", "bundle.json")));
      await editor.screenshot("bundle");
    },

    async "Evaluate Against Last Commit judges an edit to a listed feature"(editor) {
      await writeFile(path.join(editor.folder, "features", "discount.py"), DISCOUNT.replace("1 - ", "0 * "));
      await editor.command("Featureloom: Evaluate Against Last Commit");
      await editor.pick("tuned");
      const report = await editor.webview('.verdict:has-text("changing discount since HEAD")');
      assert.match(await report.locator(".verdict").innerText(), /Worse/);
      await report.getByText("Δ discount").waitFor();
      await editor.screenshot("against");
    },
  },
} satisfies Scenario;
