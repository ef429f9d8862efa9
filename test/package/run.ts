// npm run test:package installs the tarball outside the checkout, and runs the flights example with it.
// With --git it installs from this repository's last commit instead. The editor's tests do the same for the VSIX.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { installedPath } from "../../runner/system/installation.ts";
import { runProgram } from "../../runner/system/processes.ts";
import { npm } from "../../scripts/packaging/stage.ts";
import { buildTarball } from "../../scripts/packaging/tarball.ts";
import { Tally } from "../editor/rig/tally.ts";

const folder = await mkdtemp(path.join(os.tmpdir(), "featureloom installed "));

async function featureloom(...args: string[]) {
  const argv = [path.join(folder, "node_modules", ".bin", "featureloom"), ...args, "--json"];
  const { exitCode, stdout, stderr } = await runProgram({ argv, cwd: folder });
  assert.equal(exitCode, 0, stdout + stderr);
  return JSON.parse(stdout);
}

async function lastCommit() {
  const { stdout } = await runProgram({ argv: ["git", "rev-parse", "HEAD"], cwd: installedPath() });
  return `git+${pathToFileURL(installedPath()).href}#${stdout.trim()}`;
}

const steps = {
  async "the package installs, with its licences"() {
    await writeFile(path.join(folder, "package.json"), "{}");
    const source = process.argv.includes("--git") ? await lastCommit() : await buildTarball(folder);
    await npm(folder, "install", source, "--no-audit", "--no-fund");
    for (const file of ["LICENSE", "dist/THIRD-PARTY-NOTICES.txt"]) {
      assert.ok(existsSync(path.join(folder, "node_modules", "featureloom", file)), file);
    }
  },

  async "it runs the flights example to its verdict"() {
    await featureloom("init", "flights", "--example", "flights");
    const { verdict, candidate } = await featureloom(
      "evaluate",
      "delays",
      "--add",
      "weather",
      "--project",
      "flights",
    );
    assert.equal(verdict, "better");
    assert.ok(Math.abs(candidate.test.auc - 0.666) <= 0.002, `AUC ${candidate.test.auc}`);
  },
};

const tally = new Tally();
for (const [name, step] of Object.entries(steps)) tally.record(name, await step().catch((error) => error));
await rm(folder, { recursive: true, force: true });
process.exitCode = tally.finish();
