import assert from "node:assert/strict";
import { readFile, rm } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";
import { writeFiles, writeShopProject } from "../rig/shop-project.ts";

export default {
  async prepare(folder) {
    await writeShopProject(folder);
    await rm(path.join(folder, "featureloom.yaml"));
  },
  steps: {
    async "New Project makes an experiment of the user's file by asking for the label and its task"(editor) {
      await editor.command("Featureloom: New Project");
      await editor.pick("My own data");
      await editor.choosePath("Choose your data", "data/visits.csv");
      await editor.pick("pages");
      await editor.answer("The label", "pages");
      await editor.pick("multiclass");
      await editor.tick(/only after the outcome/, "ordered");
      await editor.pick("This folder");
      await editor.lens("Train").waitFor();
      const written = await readFile(path.join(editor.folder, "featureloom.yaml"), "utf8");
      assert.match(
        written,
        /path: data\/visits\.csv.*task: multiclass\s+label: pages .*hide: \[ordered\].*features: \[list_price, price\]/s,
      );
    },

    async "New Project makes a condition of yes and no, and finds the time of further tables"(editor) {
      await editor.command("View: Close All Editors");
      await rm(path.join(editor.folder, "featureloom.yaml"));
      await writeFiles(editor.folder, {
        "data/calls.csv": "user,rang\nann,2024-01-05 10:00:00\n",
        "data/users.csv": "user,left\nann,no\nbob,yes\n",
      });
      await editor.command("Featureloom: New Project");
      await editor.pick("Several tables");
      await editor.choosePath("Choose your data", "data/users.csv");
      await editor.pick("left");
      await editor.pick("yes");
      await editor.page.getByText("The label, as Spark SQL").waitFor();
      await editor.page.keyboard.press("Enter");
      await editor.tick(/only after the outcome/);
      await editor.choosePath("Choose a further table", "data/calls.csv");
      await editor.pick("That is all");
      await editor.pick("This folder");
      await editor.lens("Train").waitFor();
      const written = await readFile(path.join(editor.folder, "featureloom.yaml"), "utf8");
      assert.match(written, /path: data\/calls\.csv\s+time: rang .*label: left = 'yes'/s);
    },
  },
} satisfies Scenario;
