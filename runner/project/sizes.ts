import { listDataFiles } from "../data/files.ts";
import { isRemote } from "./locations.ts";
import { resolvePath, type Project } from "./project.ts";

export function datasetLocation(project: Project, name: string): string {
  return resolvePath(project, project.datasets[name]?.path ?? "", ["datasets", name, "path"]);
}

/** A remote location counts as endless, since only Spark can measure it. */
export async function bytesAt(location: string): Promise<number> {
  if (isRemote(location)) return Infinity;
  return (await listDataFiles(location)).reduce((sum, { size }) => sum + size, 0);
}

/** Of all the project's datasets and its input, each file once. Endless if any cannot be measured. */
export async function dataBytes(project: Project): Promise<number> {
  try {
    const datasets = Object.keys(project.datasets).map((name) => datasetLocation(project, name));
    const locations = new Set([...datasets, ...(project.input === undefined ? [] : [project.input])]);
    return (await Promise.all([...locations].map(bytesAt))).reduce((sum, bytes) => sum + bytes, 0);
  } catch {
    return Infinity;
  }
}
