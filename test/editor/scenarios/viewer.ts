import assert from "node:assert/strict";
import { copyFile, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Frame } from "playwright-core";
import { Database } from "../../../runner/data/database.ts";
import { runScript } from "../../spark/viewer/python.ts";
import { eventually } from "../rig/eventually.ts";
import type { Scenario } from "../rig/scenario.ts";
import type { Workbench } from "../rig/workbench.ts";

const MARKUP = "<img src=x><b>bold</b>";
let page: Frame;

const header = (name: string) =>
  page.getByRole("columnheader").filter({ has: page.getByText(name, { exact: true }) });
const cell = (row: number, column: number) => page.locator(`#cell-${row}-${column}`);
const reads = (locator, text) => eventually(async () => assert.equal(await locator.textContent(), text));

async function enter(field: string, text: string) {
  await page.getByPlaceholder(field).last().fill(text);
  await page.page().keyboard.press("Enter");
}

async function open(editor: Workbench, name: string, shows: string) {
  await editor.row(name).click();
  page = await editor.webview(`:text("${shows}")`);
}

export default {
  settings: { "featureloom.startSparkEarly": false },
  async prepare(folder) {
    await runScript("write_samples.py", folder);
    const database = await Database.open();
    const wide = Array.from({ length: 2000 }, (_, at) => `range + ${at} AS c${at}`);
    await database.writeParquet(
      "SELECT range // 1000 AS thousand FROM range(3000000)",
      join(folder, "tall.parquet"),
    );
    await database.writeParquet(`SELECT ${wide.join()} FROM range(5)`, join(folder, "wide.parquet"));
    await database.writeParquet(`SELECT '${MARKUP}' AS "${MARKUP}"`, join(folder, "markup.parquet"));
    await database.writeParquet(
      `SELECT range < 50 OR range >= 200 AS wet, range < 25 AS _label, if(range < 200, 'train', 'test') AS _split FROM range(400)`,
      join(folder, "experiment.parquet"),
    );
    await database.close();
    await writeFile(join(folder, "prices.csv"), "item;price\ntea;1,5\n");
    await writeFile(join(folder, "cut.parquet"), "PAR1 and no more");
  },
  steps: {
    async "a Spark output folder opens from its menu, and summaries follow the rows"(editor) {
      await editor.row("orders").click({ button: "right" });
      await editor.page.getByRole("menuitem", { name: "Open in Data Viewer" }).click({ delay: 200 });
      page = await editor.webview("[role=gridcell]");
      await reads(page.locator("#count"), "50,000 rows × 7 columns");
      await header("city").getByText("20% null").waitFor();
    },

    async "the wheel and the keyboard scroll to any row"({ page: { keyboard, mouse } }) {
      await cell(3, 1).click();
      await mouse.wheel(0, 22 * 1000);
      await reads(cell(1005, 0), "1005");
      await keyboard.press("Control+ArrowDown");
      await reads(cell(49_999, 0), "49999");
    },

    async "a click on a name sorts, and another reverses"() {
      await header("id").locator(".name").click();
      await page.locator("[aria-sort=ascending]").waitFor();
      await header("id").locator(".name").click();
      await reads(cell(0, 0), "49999");
    },

    async "a bar and a condition filter, and a mistake leaves the rows on show"() {
      await header("city").getByTitle(/^Oslo/).click();
      await reads(page.locator("#count"), "20,000 of 50,000 rows × 7 columns");
      await enter("Filter in SQL", "idd < 1000");
      await page.getByRole("alert").getByText("idd").waitFor();
      await enter("Filter in SQL", "id < 1000");
      await reads(page.locator("#count"), "400 of 50,000 rows × 7 columns");
    },

    async "selected cells are copied"({ page: window }) {
      await cell(0, 0).click();
      await cell(1, 1).click({ modifiers: ["Shift"] });
      await window.keyboard.press("Control+c");
      await eventually(async () =>
        assert.equal(await window.evaluate(() => navigator.clipboard.readText()), "997\tOslo\n996\tOslo"),
      );
    },

    async "a vector expands into named slots, and a pinned column stays in sight"() {
      await header("features").getByText("Expand").click();
      await reads(page.locator("#count"), "400 of 50,000 rows × 9 columns");
      await header("city").locator(".more").click();
      await page.getByRole("button", { name: "Pin", exact: true }).click();
      await cell(0, 0).click();
      await page.page().keyboard.press("End");
      await page.page().keyboard.press("ArrowLeft");
      await header("features.items").getByText("7 distinct").waitFor();
      await reads(cell(0, 7), "3.0");
      await reads(cell(0, 0), "Oslo");
    },

    async "a column is resized by its edge and hidden from its details"({ page: { mouse } }) {
      const before = await header("city").boundingBox();
      await mouse.move(before.x + before.width - 4, before.y + 50);
      await mouse.down();
      await mouse.move(before.x + before.width - 44, before.y + 50, { steps: 3 });
      await mouse.up();
      await eventually(async () =>
        assert.equal((await header("city").boundingBox()).width, before.width - 40),
      );
      await header("features.gift").locator(".more").click();
      await page.getByRole("button", { name: "Hide", exact: true }).click();
      await header("features.gift").waitFor({ state: "detached" });
    },

    async "it follows each theme"(editor) {
      for (const theme of ["Light Modern", "Dark High Contrast", "Light High Contrast", "Dark Modern"]) {
        await editor.theme(theme);
        await page.locator(`body[data-vscode-theme-name="${theme}"]`).waitFor();
        await editor.screenshot(`viewer-${theme.toLowerCase().replaceAll(" ", "-")}`);
      }
    },

    async "a long query can be cancelled, and a result exported"(editor) {
      await page.getByRole("button", { name: "SQL", exact: true }).click();
      const run = async (sql: string) => {
        await page.locator("#sql textarea").fill(sql);
        await page.getByRole("button", { name: "Run" }).click();
      };
      await run("SELECT sum(hash(range)) FROM range(10000000000000)");
      await page.getByRole("button", { name: "Stop" }).click();
      await page.locator(".busy").waitFor({ state: "hidden" });
      await run("SELECT city, count(*) AS n FROM data GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 2");
      await reads(cell(0, 1), "20000");
      await page.getByRole("button", { name: "Export…" }).click();
      const file = join(editor.folder, "cities.csv");
      await editor.choosePath("Export as", "cities.csv");
      await eventually(async () =>
        assert.equal(await readFile(file, "utf8"), "city,n\nOslo,20000\nLisbon,10000\n"),
      );
    },

    async "rows beyond a browser's tallest page are reached one by one"(editor) {
      await open(editor, "tall.parquet", "3,000,000 rows");
      await enter("Go to row", "2,345,678");
      await reads(cell(2_345_677, 0), "2345");
      await cell(2_345_670, 0).hover();
      await editor.page.mouse.wheel(0, 22 * 3);
      await page.getByRole("rowheader", { name: "2,345,681" }).waitFor();
    },

    async "the last of 2,000 columns is one key away"(editor) {
      await open(editor, "wide.parquet", "2,000 columns");
      await cell(1, 0).click();
      await editor.page.keyboard.press("End");
      await reads(cell(1, 1999), "2000");
    },

    async "an experiment's rows show train against test, and the label's rate"(editor) {
      await open(editor, "experiment.parquet", "400 rows");
      await cell(0, 0).click();
      await editor.page.keyboard.press("ArrowUp");
      await editor.page.keyboard.press("Enter");
      const line = page.locator(".distribution tbody tr").first().locator("th, td");
      await eventually(async () =>
        assert.deepEqual(await line.allTextContents(), ["true", "25%", "100%", "0.5"]),
      );
    },

    async "markup in names and values stays text"(editor) {
      await open(editor, "markup.parquet", "1 row ×");
      await cell(0, 0).dblclick();
      await reads(page.locator("pre.value"), MARKUP);
      assert.equal(await page.locator("img, b").count(), 0);
    },

    async "a text file says what was detected, which can be overridden"(editor) {
      await editor.row("prices.csv").click({ button: "right" });
      await editor.page.getByRole("menuitem", { name: "Open in Data Viewer" }).click({ delay: 200 });
      page = await editor.webview(':text("separated by semicolons")');
      await reads(cell(0, 1), "1.5");
      await page.getByText("Read as…").click();
      await editor.pick("The first row is data");
      await reads(cell(0, 1), "price");
    },

    async "a truncated file says so, and opens by itself once it is whole"(editor) {
      await open(editor, "cut.parquet", "is truncated");
      const part = (await readdir(join(editor.folder, "nested"))).find((name) => name.startsWith("part-"));
      await rm(join(editor.folder, "cut.parquet"));
      await copyFile(join(editor.folder, "nested", part), join(editor.folder, "cut.parquet"));
      await reads(page.locator("#count"), "3 rows × 6 columns");
      await page.getByRole("button", { name: "Details", exact: true }).click();
      await page.getByRole("tab", { name: "File" }).click();
      await page.getByText("1 row group").click();
      await editor.screenshot("viewer-values");
    },
  },
} satisfies Scenario;
