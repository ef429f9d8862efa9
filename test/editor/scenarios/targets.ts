import assert from "node:assert/strict";
import { appendFile } from "node:fs/promises";
import path from "node:path";
import { stringify } from "yaml";
import startEngine, { podmanEnv } from "../../docker/rig/engine.ts";
import { QUICK_JAVA } from "../../quick-java.ts";
import startCluster from "../../yarn/rig/cluster.ts";
import { eventually } from "../rig/eventually.ts";
import type { Scenario } from "../rig/scenario.ts";
import { writeShopProject } from "../rig/shop-project.ts";
import type { Workbench } from "../rig/workbench.ts";

let stops: Awaited<ReturnType<typeof startCluster>>[] = [];

async function chooseTarget(editor: Workbench, name: string) {
  await editor.page.locator(".statusbar-item", { hasText: "Spark: " }).click();
  await editor.pick(name);
  await editor.row(new RegExp(`Target\\s*${name}`)).waitFor();
}

/** The address behind the running job's link. */
async function link(editor: Workbench, title: RegExp) {
  await eventually(async () => {
    await editor.row(title).hover();
    await editor.row(title).getByRole("button", { name: "Open Spark UI" }).waitFor({ timeout: 1000 });
  });
  await editor.page.evaluate(
    "window.opened = null; window.open = (url) => { window.opened = url; return null; }",
  );
  await editor.row(title).getByRole("button", { name: "Open Spark UI" }).click();
  return String(await (await editor.page.waitForFunction("window.opened")).jsonValue());
}

export default {
  async prepare(folder) {
    stops = await Promise.all([startCluster(), startEngine()]);
    const { cluster } = await import("../../yarn/targets.ts");
    const box = {
      type: "docker",
      engine: "podman",
      docker_args: { network: "host" },
      environment: { ...podmanEnv(process.env.DOCKER_RIG ?? ""), JAVA_TOOL_OPTIONS: QUICK_JAVA },
    };
    await writeShopProject(folder);
    await appendFile(path.join(folder, "featureloom.yaml"), stringify({ targets: { box, cluster } }));
  },
  async finish() {
    for (const stop of stops) await stop?.();
  },
  settings: { "featureloom.startSparkEarly": false },
  steps: {
    async "a lens runs an extractor in a container, with a link to Spark's page"(editor) {
      await editor.openSidebar();
      await chooseTarget(editor, "box");
      await editor.openFile("discount.py");
      await editor.clickLens("Run");
      // An editor in a browser forwards the port.
      assert.match(await link(editor, /extract discount/), /\/proxy\/40\d\d/);
      await editor.webview("text=discount");
      await editor.command("Featureloom: Restart Spark");
    },

    async "a run on the cluster links to its application, and is found again in a new window"(editor) {
      await chooseTarget(editor, "cluster");
      await editor.openFile("discount.py");
      await editor.clickLens("Evaluate");
      assert.match(await link(editor, /evaluate orders/), /application_\d+_\d+/);
      await editor.screenshot("cluster-running");
      await editor.command("Developer: Reload Window");
      await editor.notification("The cluster has finished").getByRole("button", { name: "Show Run" }).click();
      await editor.webview("text=adding discount improves the model");
      await editor.screenshot("cluster-verdict");
    },

    async "its columns are previewed from HDFS"(editor) {
      await editor.command("View: Close All Editors");
      await editor.openFile("discount.py");
      await editor.clickLens("Run");
      await editor.webview("text=3,000 rows");
      await editor.screenshot("cluster-preview");
    },
  },
} satisfies Scenario;
