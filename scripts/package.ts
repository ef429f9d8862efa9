// npm run package [-- platform…] writes the npm tarball, the Python wheel, and a VSIX for each platform, into packages/.
import { installedPath } from "../runner/base/system/installation.ts";
import { buildTarball } from "./packaging/tarball.ts";
import { buildVsix, PLATFORMS } from "./packaging/vsix.ts";
import { buildWheel } from "./packaging/wheel.ts";

const folder = installedPath("packages");
const chosen = process.argv.slice(2);
if (chosen.some((platform) => !PLATFORMS.includes(platform))) {
  throw new Error(`Choose among ${PLATFORMS.join(", ")}.`);
}

const built = [await buildTarball(folder), await buildWheel(folder)];
for (const platform of chosen.length > 0 ? chosen : PLATFORMS) built.push(await buildVsix(folder, platform));
console.log(`\n${built.join("\n")}`);
