// The matrices that a request names, as the driver gets them.
import type { MatrixSource } from "../driver/matrix-stored.ts";
import { projectRelative } from "../project/locations.ts";
import type { Project } from "../project/project.ts";
import { instanceFile, type Instance } from "./instances.ts";

export function instanceSource(project: Project, instance: Instance): MatrixSource {
  const { matrix, definition, rows, features, columns } = instance;
  const place = { file: projectRelative(project.root, instanceFile(project, matrix, instance.instance)), line: 1 };
  return {
    name: `${matrix}@${instance.instance}`,
    definition,
    places: Object.fromEntries(definition.map(({ name }) => [`${name}.extract`, place])),
    fit: { rows, features, columns },
    fittedOn: null,
  };
}
