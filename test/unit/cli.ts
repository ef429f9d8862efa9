import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { build } from "esbuild";
import { execa, type Options } from "execa";
import { afterAll, beforeAll } from "vitest";

const ROOT = path.resolve(import.meta.dirname, "../..");

/** The command line, built from today's source for this file's tests, and run as a user runs it. */
export function builtCli() {
  let folder = "";
  const program = () => path.join(folder, "dist", "cli.cjs");
  beforeAll(async () => {
    folder = mkdtempSync(path.join(tmpdir(), "featureloom-cli-"));
    await build({
      entryPoints: [path.join(ROOT, "runner/cli/main.ts")],
      outfile: program(),
      bundle: true,
      platform: "node",
      plugins: [
        {
          name: "native bindings stay in the checkout",
          setup: ({ onResolve }) =>
            onResolve({ filter: /^@duckdb\/node-bindings$/ }, (found) => ({
              path: path.join(ROOT, "node_modules", found.path),
              external: true,
            })),
        },
      ],
      define: {
        "import.meta.dirname": JSON.stringify(path.join(ROOT, "dist")),
        "import.meta.url": "__filename",
      },
    });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (args: string[], options: Pick<Options, "cwd" | "env" | "input"> = {}) =>
    execa(process.execPath, [program(), ...args], { ...options, reject: false });
}
