// Plain JavaScript with no dependencies: this is what runs first on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/.package-lock.json")) {
  console.error("Installing npm packages…");
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, "ci"], { stdio: "inherit" });
  process.exit(status ?? 1);
}
