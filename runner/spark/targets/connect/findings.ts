import { serverSchema } from "../../../contract/results.ts";
import { answerSchema } from "../../../contract/stored.ts";
import type { Project } from "../../../project/file/project.ts";
import { Secrets } from "../../../project/file/secrets.ts";
import type { ToolSettings } from "../preferences.ts";
import { ConnectTarget } from "./connect.ts";
import { refuseWhatCannotWork } from "./limits.ts";
import { storeThrough } from "./store.ts";

/** For `doctor`. */
export async function* serverFindings(project: Project, settings: ToolSettings): AsyncGenerator<string> {
  refuseWhatCannotWork(project, {});
  const target = new ConnectTarget(project, settings);
  const secrets = new Secrets(project.target);
  const ask: ConnectTarget["ask"] = (request) =>
    secrets.hiddenFrom({}, (options) => target.ask(request, options));
  try {
    await storeThrough(ask, {}).names(project.store);
    yield `Store   ${secrets.mask(project.store)}`;
    const { spark, python, libraries } = serverSchema.parse(
      answerSchema.parse(await ask({ op: "server" }, {})).value,
    );
    const named = Object.entries(libraries).map(([name, version]) => `${name} ${version}`);
    yield `Server  Spark ${spark}, with Python ${python}`;
    yield `        ${named.join(", ")}`;
  } finally {
    await target.close();
  }
}
