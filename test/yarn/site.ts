// A project on the rig's cluster. The node can see neither it nor the Python environment.
import { mkdtempSync, readFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect } from "vitest";
import { openProject } from "../../runner/project/project.ts";
import { ensureToolchain } from "../../runner/toolchain/toolchain.ts";
import * as flights from "../targets/flights.ts";

const RIG = process.env.YARN_RIG ?? "";
export const CONF = path.join(RIG, "conf");
export const root = mkdtempSync(path.join(RIG, "projects", "my flights "));

const QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

export const client = {
  type: "yarn",
  queue: "features",
  store: "hdfs:///user/%(USER)s/featureloom",
  spark_conf: { ...flights.SETTINGS.spark_conf, "spark.executor.instances": 1, "spark.ui.enabled": false },
  environment: {
    ...flights.SETTINGS.environment,
    HADOOP_CONF_DIR: CONF,
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "localhost",
    JAVA_HOME: (await ensureToolchain()).java.path,
    JAVA_TOOL_OPTIONS: QUICK_START,
  },
};
export const cluster = { ...client, deploy_mode: "cluster" };

let local: ReturnType<typeof flights.evaluateLocally> | undefined;

export function localVerdict() {
  return (local ??= flights.evaluateLocally(root));
}

export function on(target: string) {
  return openProject(root, { target });
}

/** Asks the ResourceManager itself, not through the code under test. */
async function resourceManager(resource: string, init?: RequestInit) {
  const site = readFileSync(path.join(CONF, "yarn-site.xml"), "utf8");
  const port = /webapp\.address<\/name><value>localhost:(\d+)/.exec(site)?.[1];
  const url = `http://127.0.0.1:${port}/ws/v1/cluster/${resource}?user.name=${os.userInfo().username}`;
  return (await fetch(url, init)).json();
}

async function applications(): Promise<{ id: string; state: string }[]> {
  return (await resourceManager("apps")).apps?.app ?? [];
}

export async function kill(id: string) {
  const change = {
    method: "PUT",
    headers: { "content-type": "application/json" },
    body: '{"state":"KILLED"}',
  };
  await expect
    .poll(() => resourceManager(`apps/${id}/state`, change), { timeout: 60_000 })
    .toEqual({ state: "KILLED" });
}

export async function application(id: string) {
  return (await applications()).find((known) => known.id === id);
}

export async function alive() {
  return (await applications()).filter(({ state }) => !["FINISHED", "FAILED", "KILLED"].includes(state));
}
