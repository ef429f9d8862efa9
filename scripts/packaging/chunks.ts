import path from "node:path";
import { build, type BuildOptions, type Metafile, type Plugin, transform } from "esbuild";
import type { BuiltFile } from "./output.ts";

interface Bundle {
  outputFiles: BuiltFile[];
  metafile: Metafile | undefined;
}

/**
 * Builds CommonJS in which each `import()` is a file of its own, so that the editor parses it only on use.
 * esbuild splits only ES modules, which the oldest editor that we support cannot load, so each is converted.
 */
export async function buildInChunks(options: BuildOptions): Promise<Bundle> {
  const splitting = {
    format: "esm",
    splitting: true,
    chunkNames: "chunk-[hash]",
    sourcemap: "inline",
  } as const;
  const { outputFiles: modules, metafile } = await build({ ...options, ...splitting, write: false });
  const outputFiles: BuiltFile[] = [];
  for (const file of modules) {
    const { code, map } = await transform(file.text, {
      format: "cjs",
      platform: "node",
      supported: { "dynamic-import": false },
      sourcemap: true,
    });
    outputFiles.push(
      { path: file.path, text: `${code}//# sourceMappingURL=${path.basename(file.path)}.map\n` },
      { path: `${file.path}.map`, text: map },
    );
  }
  return { outputFiles, metafile };
}

/** Half of zod is its messages in other languages. */
export const zodInEnglish: Plugin = {
  name: "zod-in-english",
  setup(bundler) {
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};
