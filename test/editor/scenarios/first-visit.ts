import { appendFile, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";

const DAY_RAIN = `from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom


def day_rain(raw_data: DataFrame) -> DataFrame:
    weather = featureloom.dataset("weather")
    daily = weather.groupBy("origin", "month", "day").agg(F.sum("precip").alias("day_rain"))
    return raw_data.join(daily, ["origin", "month", "day"], "left")
`;

export default {
  steps: {
    async "in an empty folder the sidebar offers to start a project"(editor) {
      await editor.openSidebar();
      await editor.page.getByRole("button", { name: "New Project" }).waitFor();
      await editor.screenshot("welcome");
    },

    async "New Project copies the flights example, and opens its extractor"(editor) {
      await editor.page.getByRole("button", { name: "New Project" }).click();
      await editor.pick("The flights example");
      await editor.lens("Evaluate").waitFor();
      await editor.row("airport_load").waitFor();
    },

    async "the installed package runs the example to its verdict"(editor) {
      await editor.clickLens("Evaluate");
      await editor.webview('.sentence:has-text("Adding weather")');
      await editor.lens("better").waitFor();
      await editor.row(/\+weather.*better/).waitFor();
    },

    async "an edit makes the verdict stale, and the warm driver gives a new one"(editor) {
      await appendFile(path.join(editor.folder, "features", "weather.py"), "\n");
      await editor.lens("stale").waitFor();
      await editor.clickLens("Evaluate");
      await editor.lens("better").waitFor();
      await editor.webview('.sentence:has-text("Adding weather")');
      await editor.screenshot("flights");
    },

    async "the whole day's rain is a leak, which is underlined until its code is edited"(editor) {
      await writeFile(path.join(editor.folder, "features", "day_rain.py"), DAY_RAIN);
      await editor.row("day_rain").click();
      await editor.lens("not run yet").waitFor();
      await editor.clickLens("Evaluate");
      const report = await editor.webview(".verdict.leak");
      await editor.lens("Leak in delays").waitFor();
      await editor.row(/\+day_rain.*Leak/).waitFor();
      const underline = editor.page.locator(".squiggly-error").first();
      await underline.waitFor({ state: "attached" });
      await editor.screenshot("leak");
      await report
        .getByText(/day_rain\.py, line \d+/)
        .first()
        .click();
      await editor.page.locator(".monaco-editor.focused").waitFor();
      await editor.page.keyboard.type("#");
      await underline.waitFor({ state: "detached" });
      await editor.command("File: Revert File");
    },

    async "a dataset opens from the sidebar"(editor) {
      await editor.row("data/weather.csv").click();
      await editor.webview('[role=columnheader]:has-text("origin")');
    },

    async "Check Set-up says that the tools are ready"(editor) {
      await editor.command("Featureloom: Check Set-up");
      await editor.notification("Python, Spark and Java are ready").waitFor();
    },

    async "the walkthrough opens"(editor) {
      await editor.command("Welcome: Open Walkthrough...");
      await editor.pick("Get Started with Featureloom");
      await editor.page.getByText("Read the verdict").waitFor();
      await editor.screenshot("walkthrough");
    },
  },
} satisfies Scenario;
