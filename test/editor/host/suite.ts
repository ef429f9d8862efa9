import { writeFile } from "node:fs/promises";
import { editing } from "./editing.ts";
import { running } from "./running.ts";

/** The editor calls this inside its extension host. The rig reads the results from a file. */
export async function run() {
  const results = [];
  for (const [name, test] of Object.entries({ ...editing, ...running })) {
    const error = await test().catch((cause) => String(cause.stack ?? cause));
    results.push({ name, error });
  }
  await writeFile(process.env.HOST_SUITE_RESULTS ?? "", JSON.stringify(results));
}
