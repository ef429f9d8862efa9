import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { build, type BuildOptions, type BuildResult, type Plugin, transform } from "esbuild";
import { glob } from "tinyglobby";

/**
 * Builds CommonJS in which each `import()` is a file of its own, so that the editor parses it only on use.
 * esbuild splits only ES modules, which the oldest editor that we support cannot load, so each is converted.
 */
export async function buildInChunks(options: BuildOptions): Promise<BuildResult> {
  const splitting = {
    format: "esm",
    splitting: true,
    chunkNames: "chunk-[hash]",
    sourcemap: "inline",
  } as const;
  const result = await build({ ...options, ...splitting, write: false });
  for (const earlier of await glob("chunk-*", { cwd: options.outdir, absolute: true })) await rm(earlier);
  for (const file of result.outputFiles) {
    const { code, map } = await transform(file.text, {
      format: "cjs",
      platform: "node",
      supported: { "dynamic-import": false },
      sourcemap: true,
    });
    await writeFile(file.path, `${code}//# sourceMappingURL=${path.basename(file.path)}.map\n`);
    await writeFile(`${file.path}.map`, map);
  }
  return result;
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
