// Launches as they are shown to people.
import { Secrets } from "../../project/file/secrets.ts";
import { commandLine } from "../../spark/targets/spark-options.ts";
import type { PlannedLaunch } from "./plan.ts";

/** The launches as text to paste into a POSIX shell, an option to a line. A failure stops what follows. */
export function launchesAsScript(launches: readonly PlannedLaunch[]): string {
  return launches.map(asCommand).join(" &&\n\n");
}

function asCommand({ argv, env, cwd }: PlannedLaunch): string {
  const variables = Object.entries(env ?? {}).map(([name, value]) => commandLine([`${name}=${value}`]));
  const lines: string[][] = [];
  for (const [index, word] of argv.entries()) {
    const startsLine = word.startsWith("--") || argv[index - 2]?.startsWith("--");
    if (index === 0 || startsLine) lines.push([word]);
    else lines.at(-1)?.push(word);
  }
  const start = `${commandLine(["cd", cwd])} &&${env ? ' env -i PATH="$PATH"' : ""}`;
  return [start, ...variables, ...lines.map(commandLine)].join(" \\\n  ");
}

export function maskedLaunches(launches: readonly PlannedLaunch[]): PlannedLaunch[] {
  const secrets = secretsOf(launches);
  return launches.map(({ argv, env, ...rest }) => ({
    ...rest,
    argv: argv.map((word) => secrets.mask(word)),
    env: env && secrets.maskVariables(env),
  }));
}

export function secretsOf(launches: readonly PlannedLaunch[]): Secrets {
  const variables = launches.flatMap(({ env }) => Object.entries(env ?? {}));
  // As options, so that two launches may give one variable different values.
  const words = variables.flatMap(([name, value]) => [`--${name}`, value]);
  return new Secrets(
    { spark_conf: {}, environment: {}, spark_args: words },
    launches.flatMap(({ argv }) => argv),
  );
}
