import type { Plugin } from "esbuild";

/**
 * Packages that most starts never use. Each has a bundle of its own, which is read when one of its exports
 * is first touched, so neither the extension's activation nor a quick command pays for it.
 */
const LATE_LIBRARIES = [
  "@duckdb/node-api",
  "apache-arrow",
  "execa",
  "hyparquet",
  "hyparquet-compressors",
  "iconv-lite",
];

const bundleOf = (name: string): string => `libraries/${name.replace(/\W+/g, "-").replace(/^-/, "")}`;

export const libraryEntryPoints = Object.fromEntries(LATE_LIBRARIES.map((name) => [bundleOf(name), name]));

export const loadLibrariesLate: Plugin = {
  name: "late-libraries",
  setup(build) {
    build.onResolve({ filter: /^\.\/libraries\/.*\.cjs$/ }, () => ({ external: true }));
    build.onResolve({ filter: new RegExp(`^(${LATE_LIBRARIES.join("|")})$`) }, ({ path, kind }) => ({
      path,
      namespace: kind === "dynamic-import" ? "on-import" : "on-use",
    }));
    // `import()` is late already, and its caller may be waiting to catch a failure to load.
    build.onLoad({ filter: /./, namespace: "on-import" }, async ({ path }) => ({
      contents: `export const { ${(await exportsOf(path)).join()} } = ${requireOf(path)};`,
    }));
    build.onLoad({ filter: /./, namespace: "on-use" }, async ({ path }) => ({
      contents: `let library;
        for (const name of ${JSON.stringify(await exportsOf(path))}) {
          Object.defineProperty(exports, name, { enumerable: true, get: () => (library ??= ${requireOf(path)})[name] });
        }`,
    }));
  },
};

function requireOf(name: string): string {
  return `require("./${bundleOf(name)}.cjs")`;
}

async function exportsOf(name: string): Promise<string[]> {
  const library = (await import(name)) as { default?: object };
  return Object.keys(library.default ?? library);
}
