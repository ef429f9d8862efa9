import type { Command } from "commander";
import { doctorCommand } from "./commands/doctor.ts";
import { previewCommand } from "./commands/preview.ts";
import { setupCommand } from "./commands/setup.ts";

/** Every command, in the order of `--help`. */
export const commands: (() => Command)[] = [setupCommand, doctorCommand, previewCommand];
