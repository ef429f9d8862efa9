import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { globSync } from "tinyglobby";
import { READING_CODE } from "../runner/base/system/own-code.ts";
import { buildInChunks, zodInEnglish } from "./packaging/chunks.ts";
import { libraryEntryPoints, loadLibrariesLate } from "./packaging/libraries.ts";
import { thirdPartyNotices } from "./packaging/notices.ts";
import { replaceOutput } from "./packaging/output.ts";
import { digestOfReadingCode } from "./packaging/reading-code.ts";
import { BINDING } from "./packaging/stage.ts";

const common: BuildOptions = {
  bundle: true,
  metafile: true,
  outdir: "dist",
  write: false,
  logLevel: "warning",
};

/** The HOCON parser requires its parts by computed names, which a bundle finds only with their extension. */
const hoconParts: Plugin = {
  name: "hocon-parts",
  setup(bundler) {
    bundler.onLoad({ filter: /hocon-parser.lib.core.Context\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace("${f}`", "${f}.js`"),
    }));
  },
};

const node: BuildOptions = {
  ...common,
  platform: "node",
  target: "node20",
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  external: ["vscode", BINDING],
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "__filename" },
};

const program: BuildOptions = {
  ...node,
  plugins: [loadLibrariesLate, zodInEnglish, hoconParts],
  sourcemap: true,
};

const pages: BuildOptions = {
  ...common,
  entryPoints: globSync("webview/*/main.ts"),
  outbase: ".",
  entryNames: "[dir]",
  format: "iife",
  minify: true,
  sourcemap: true,
};

const results = await Promise.all([
  build({ ...program, entryPoints: { cli: "runner/cli/main.ts", keeper: "runner/spark/staying/main.ts" } }),
  buildInChunks({ ...program, entryPoints: { extension: "extension/main.ts" } }),
  build({ ...node, entryPoints: libraryEntryPoints }),
  build(pages),
]);
const bundled = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
const notices = { path: resolve("dist", "THIRD-PARTY-NOTICES.txt"), text: await thirdPartyNotices(bundled) };
const reading = { path: resolve("dist", READING_CODE), text: digestOfReadingCode() };
await replaceOutput("dist", [...results.flatMap(({ outputFiles = [] }) => outputFiles), notices, reading]);
