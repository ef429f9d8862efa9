import type { Project } from "../project/project.ts";
import { localTarget } from "./local.ts";
import type { ToolSettings } from "./preferences.ts";
import type { Target } from "./target.ts";

export function targetOf(project: Project, settings: ToolSettings): Target {
  return localTarget(project, settings);
}
