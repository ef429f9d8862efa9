// Python tools that few projects need. Each has an environment of its own, so none can make a feature stale.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { buildOnce, cachePath, fingerprint, type SetupOptions } from "./cache.ts";
import { PYTHON_RANGES } from "./environment.ts";
import { pythonIn, runUv } from "./uv.ts";
import { pythonRequest } from "./wheels.ts";

/** The Python that has these requirements. */
export async function toolPython(
  title: string,
  requirements: string[],
  options: SetupOptions,
): Promise<string> {
  const folder = cachePath("tools", `${title.toLowerCase()}-${fingerprint(process.arch, ...requirements)}`);
  // The interpreter is a link, which breaks when the Python behind it is uninstalled.
  if (!existsSync(pythonIn(folder))) await rm(folder, { recursive: true, force: true });
  await buildOnce(folder, async (draft) => {
    options.onProgress?.(`Installing ${title} (once)`);
    const python = pythonRequest(PYTHON_RANGES.runtime);
    await runUv(
      ["venv", "--relocatable", "--no-project", "--python", python, draft],
      "find a Python",
      options,
    );
    await runUv(
      ["pip", "install", "--python", pythonIn(draft), "--", ...requirements],
      `install ${title}`,
      options,
    );
  });
  return pythonIn(folder);
}
