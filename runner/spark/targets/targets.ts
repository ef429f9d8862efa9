import type { RequestFiles } from "../../contract/request-files.ts";
import type { Project } from "../../project/file/project.ts";
import { ConnectTarget } from "./connect/connect.ts";
import { dockerTarget } from "./docker/docker.ts";
import { localTarget } from "./local.ts";
import type { ToolSettings } from "./preferences.ts";
import type { Target } from "./target.ts";
import { YarnTarget } from "./yarn/yarn.ts";

/** `files` tells a container which further folders it must see. */
type Opener = (project: Project, settings: ToolSettings, files: RequestFiles) => Target;

const TARGETS: Record<Project["target"]["type"], Opener> = {
  local: localTarget,
  docker: (project, _settings, files) => dockerTarget(project, files),
  yarn: (project, settings) => new YarnTarget(project, settings),
  connect: (project, settings) => new ConnectTarget(project, settings),
};

/** The project's chosen target. */
export function targetOf(project: Project, settings: ToolSettings, files: RequestFiles = {}): Target {
  return TARGETS[project.target.type](project, settings, files);
}

/** Whether each request is an application of its own on a cluster, with no driver on this machine. */
export function isClusterMode({ target }: Project): boolean {
  return target.deploy_mode === "cluster";
}

export function clientModeNotice({ target }: Project): string {
  return `This needs a live driver, so "${target.name}" runs it in client mode: the driver is on this machine.`;
}
