import path from "node:path";
import { buildOnce, cachePath, fingerprint, type SetupOptions } from "./cache.ts";
import { runUv } from "./uv.ts";

const DEBUGPY = "debugpy==1.8.23";

/** The folder of debugpy's adapter, which that Python runs as a program. Nothing is installed into the Python. */
export async function debugAdapter(python: string, options: SetupOptions): Promise<string> {
  const folder = await buildOnce(
    cachePath("tools", `debugpy-${fingerprint(python, DEBUGPY)}`),
    async (draft) => {
      options.onProgress?.("Installing debugpy (once)");
      const into = ["--compile-bytecode", "--python", python, "--target", draft];
      await runUv(
        ["pip", "install", "--no-deps", "--only-binary=:all:", ...into, DEBUGPY],
        "install debugpy",
        options,
      );
    },
  );
  return path.join(folder, "debugpy", "adapter");
}
