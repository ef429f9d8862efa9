// npm run test:editor [-- name…] runs "host", the extension-host suite, and each file in scenarios/.
// With --desktop, the host suite runs in a downloaded desktop VS Code, not in code-server.
import { mkdtemp, readdir, realpath, rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import useClassArchive from "../class-archive.ts";
import { QUICK_ENV } from "../quick-java.ts";
import { runHostSuite } from "./rig/host-suite.ts";
import { launchBrowser } from "./rig/browser.ts";
import { installExtension, runScenario } from "./rig/scenario.ts";
import { Tally } from "./rig/tally.ts";

const { values, positionals } = parseArgs({
  options: { desktop: { type: "boolean" } },
  allowPositionals: true,
});
const files = await readdir(path.join(import.meta.dirname, "scenarios"));
const names = positionals.length > 0 ? positionals : ["host", ...files.map((file) => path.parse(file).name)];

Object.assign(process.env, { ...QUICK_ENV, ...process.env });

const scratch = await realpath(await mkdtemp(path.join(os.tmpdir(), "featureloom-editor-")));
const tally = new Tally();
const browser = await launchBrowser();
let extensions: Promise<string> | undefined;
try {
  // So that no test's patience has to cover a first installation.
  await useClassArchive();
  for (const name of names) {
    const rig = { browser, tally, scratch: path.join(scratch, name) };
    const started = Date.now();
    console.log(name);
    try {
      if (name === "host") await runHostSuite(rig, { desktop: values.desktop });
      else await runScenario(rig, name, await (extensions ??= installExtension(scratch)));
    } catch (error) {
      tally.record(`${name} starts`, error);
    }
    console.log(`  ${Math.round((Date.now() - started) / 1000)} s`);
  }
} finally {
  await browser.close();
  await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
}
process.exitCode = tally.finish();
