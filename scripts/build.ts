import { chmod } from "node:fs/promises";
import { build, type BuildOptions } from "esbuild";
import { globSync } from "tinyglobby";

const common: BuildOptions = { bundle: true, outdir: "dist", sourcemap: true, logLevel: "warning" };

const node: BuildOptions = {
  ...common,
  entryPoints: { cli: "runner/cli/main.ts", extension: "extension/main.ts" },
  platform: "node",
  target: "node20",
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  // DuckDB's native binding cannot be bundled.
  external: ["vscode", "@duckdb/node-bindings"],
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "__filename" },
};

const browser: BuildOptions = {
  ...common,
  entryPoints: globSync("webview/*/main.ts"),
  outbase: ".",
  entryNames: "[dir]",
  format: "iife",
  minify: true,
};

await Promise.all([build(node), build(browser)]);
await chmod("dist/cli.cjs", 0o755);
