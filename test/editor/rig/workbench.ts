import assert from "node:assert/strict";
import path from "node:path";
import type { Frame, Page } from "playwright-core";
import { installedPath } from "../../../runner/base/system/installation.ts";
import { eventually } from "./eventually.ts";

const BRIEFLY = { timeout: 3000 };

/** The editor as a person meets it. Every method waits for what it needs. */
export class Workbench {
  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {}

  async load(url: string) {
    await this.page.goto(url);
    await this.activity.waitFor();
  }

  /** As closing its tab does, this has the window end its extension host. */
  async close() {
    await this.page.goto("about:blank");
  }

  openSidebar() {
    return this.activity.click();
  }

  /** Runs a command from the palette, by its whole title. */
  command(title: string) {
    return this.quickOpen(`>${title}`, title);
  }

  async openFile(name: string) {
    await this.quickOpen(name, name);
    await this.page.locator(".tab.active", { hasText: name }).first().waitFor();
  }

  /** Chooses from the list that the editor is showing. */
  async pick(label: string) {
    await this.quickItem(label).click();
  }

  /** Types into the input box whose prompt holds `prompt`. */
  async answer(prompt: string, text: string) {
    const box = this.page
      .locator(".quick-input-widget:visible", { hasText: prompt })
      .locator("input[type=text]");
    await box.fill(text);
    await box.press("Enter");
  }

  /** Answers the file dialog of that title, with a path in the open folder. */
  async choosePath(title: string, file: string) {
    const dialog = this.page.locator(".quick-input-widget:visible", { hasText: title });
    await dialog.locator(".monaco-list-row").first().waitFor();
    await eventually(async () => {
      if (await dialog.isHidden()) return;
      const box = dialog.locator("input[type=text]");
      await box.fill(path.join(this.folder, file), BRIEFLY);
      // A dialog that is still listing its folder puts its own suggestion back.
      await this.page.waitForTimeout(500);
      assert.ok((await box.inputValue(BRIEFLY)).startsWith(path.join(this.folder, file)));
      await box.press("Enter", BRIEFLY);
      await dialog.waitFor({ state: "hidden", ...BRIEFLY });
    });
  }

  /** Chooses from the open context menu, which ignores a click that comes too soon. */
  async menu(label: string) {
    await this.page.getByRole("menuitem", { name: label }).click({ delay: 200 });
  }

  /** A file that is opened again first shows its old lenses as plain text, which takes no click. */
  clickLens(title: string) {
    return this.lens(title).and(this.page.locator("a")).click();
  }

  /** Chooses an action behind a lens "More…": the file's first, or a later one. */
  async more(label: string, index = 0) {
    await this.page.locator(".codelens-decoration > a:visible", { hasText: "More…" }).nth(index).click();
    await this.pick(label);
  }

  /** Ends a question to which several answers can be ticked. */
  async tick(question: RegExp, ...labels: string[]) {
    await this.page.getByPlaceholder(question).waitFor();
    for (const label of labels) await this.pick(label);
    await this.page.getByRole("button", { name: "OK" }).click();
  }

  lens(title: string | RegExp) {
    return this.page.locator(".codelens-decoration > :is(a, span):visible", { hasText: title }).first();
  }

  /** A row of a tree in the side bar or the panel. */
  row(text: string | RegExp) {
    return this.page.locator(":is(.sidebar, .panel) .monaco-list-row:visible", { hasText: text }).first();
  }

  notification(text: string | RegExp) {
    return this.page.locator(".notification-toast", { hasText: text }).first();
  }

  /** For a failure's screenshot: a notification has faded long before a step gives up. */
  async showNotifications() {
    await this.page
      .locator('[id="status.notifications"]')
      .click(BRIEFLY)
      .catch(() => undefined);
  }

  /** Needs the setting `terminal.integrated.gpuAcceleration` off, so that its text is in the page. */
  terminal(text: string) {
    return this.page.locator(".xterm-screen:visible", { hasText: text }).first();
  }

  clipboard(): Promise<string> {
    return this.page.evaluate("navigator.clipboard.readText()");
  }

  /** The content of the visible webview that holds `selector`. */
  webview(selector: string): Promise<Frame> {
    return eventually(async () => {
      for (const frame of this.page.frames()) {
        const host = frame.parentFrame();
        if (!host?.parentFrame() || !(await (await host.frameElement()).isVisible())) continue;
        if (await frame.locator(selector).first().isVisible()) return frame;
      }
      assert.fail(`No webview shows ${selector}`);
    });
  }

  /** `name` is a theme's label, such as "Light Modern". */
  async theme(name: string) {
    await this.command("Preferences: Color Theme");
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.pick(name);
  }

  async screenshot(name: string) {
    await this.page.screenshot({ path: installedPath("test-results", `${name}.png`) });
  }

  /** The whole of a webview that is longer than the window. */
  async screenshotPage(webview: Frame, name: string) {
    const usual = this.page.viewportSize() ?? assert.fail("The page has no size");
    await this.page.setViewportSize({ width: 2100, height: 2200 });
    // The page's security policy forbids the `eval` with which `waitForFunction` looks a second time.
    await eventually(async () => assert.ok(await webview.evaluate("innerHeight > 2000")));
    await this.screenshot(name);
    await this.page.setViewportSize(usual);
  }

  private get activity() {
    return this.page.locator('.activitybar [aria-label^="Featureloom"]').first();
  }

  private quickItem(label: string) {
    const exact = this.page.locator(".label-name").getByText(label, { exact: true });
    return this.page.locator(".quick-input-list .monaco-list-row:visible", { has: exact }).first();
  }

  /** Tries again, because the list is not refreshed when a command or a file appears after it opened. */
  private quickOpen(query: string, label: string) {
    return eventually(async () => {
      await this.page
        .locator(".command-center-center")
        .click(BRIEFLY)
        .catch(() => this.page.keyboard.press("F1"));
      await this.page.locator(".quick-input-widget input[type=text]").fill(query, BRIEFLY);
      await this.quickItem(label).click(BRIEFLY);
    });
  }
}
