import { chmod, writeFile } from "node:fs/promises";
import { build, type BuildOptions } from "esbuild";
import { globSync } from "tinyglobby";
import { thirdPartyNotices } from "./packaging/notices.ts";

const common: BuildOptions = {
  bundle: true,
  metafile: true,
  outdir: "dist",
  sourcemap: true,
  logLevel: "warning",
};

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

const results = await Promise.all([build(node), build(browser)]);
const bundled = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
await writeFile("dist/THIRD-PARTY-NOTICES.txt", await thirdPartyNotices(bundled));
await chmod("dist/cli.cjs", 0o755);
