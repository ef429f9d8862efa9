import type { Project } from "../project/project.ts";
import { dockerTarget } from "./docker/docker.ts";
import { localTarget } from "./local.ts";
import type { ToolSettings } from "./preferences.ts";
import type { Target } from "./target.ts";
import { YarnTarget } from "./yarn/yarn.ts";

/** The project's chosen target. `request` tells a container which further folders it must see. */
export function targetOf(project: Project, settings: ToolSettings, request: object = {}): Target {
  switch (project.target.type) {
    case "local":
      return localTarget(project, settings);
    case "docker":
      return dockerTarget(project, request);
    case "yarn":
      return new YarnTarget(project, settings);
  }
}

/** Whether each request is an application of its own on a cluster, with no driver on this machine. */
export function isClusterMode({ target }: Project): boolean {
  return target.deploy_mode === "cluster";
}

export function clientModeNotice({ target }: Project): string {
  return `This needs a live driver, so "${target.name}" runs it in client mode: the driver is on this machine.`;
}
