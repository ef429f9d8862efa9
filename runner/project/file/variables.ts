import os from "node:os";
import { suggest } from "../../base/names.ts";

const PLACEHOLDER = /%%|%\((?<name>[^()]*)\)s/g;
const DEEPEST_NESTING = 20;
const LONGEST_VALUE = 100_000;

export class TemplateError extends Error {}

export function builtInVariables(today = new Date()): Record<string, string> {
  const marker = today.getFullYear() * 10_000 + (today.getMonth() + 1) * 100 + today.getDate();
  return { marker: String(marker), USER: userName(), HOME: os.homedir() };
}

function userName(): string {
  try {
    return process.env.USER ?? os.userInfo().username;
  } catch {
    // A container's user may have no entry in the password file.
    return "unknown";
  }
}

/** Replaces each `%(name)s`, also inside variables, and `%%`. Any other `%` is ordinary text. */
export function fillTemplate(
  template: string,
  variables: Readonly<Record<string, string>>,
  environment: NodeJS.ProcessEnv = {},
): string {
  const filled = new Map<string, string>();

  function fill(text: string, chain: string[]): string {
    let length = 0;
    return text.replace(PLACEHOLDER, (_match, name: string | undefined) => {
      const value = name === undefined ? "%" : (filled.get(name) ?? fillVariable(name, chain));
      length += value.length;
      if (length > LONGEST_VALUE)
        throw new TemplateError(`Variables expand to over ${LONGEST_VALUE} characters here.`);
      return value;
    });
  }

  function fillVariable(name: string, chain: string[]): string {
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (value === undefined) {
      // Such a value is no template: a password may hold anything.
      if (Object.hasOwn(environment, name)) return environment[name] ?? "";
      const remedy = `Add it under \`vars\`, or pass --template-var ${name}=VALUE.`;
      throw new TemplateError(
        `There is no variable "${name}". ${suggest(name, Object.keys(variables))} ${remedy}`,
      );
    }
    const path = [...chain, name];
    if (chain.includes(name)) throw new TemplateError(`Variables refer to each other: ${path.join(" → ")}.`);
    if (path.length > DEEPEST_NESTING)
      throw new TemplateError(`Variables nest over ${DEEPEST_NESTING} deep.`);
    const text = fill(value, path);
    filled.set(name, text);
    return text;
  }

  return fill(template, []);
}

/** Only a value that names a variable is a template, so that a `%%` in a password stays as it is. */
export function variablesIn(value: string): string[] {
  return [...value.matchAll(/%\((\w+)\)s/g)].map(([, name = ""]) => name);
}
