// A table's `url` and `options`. Their secrets reach the driver by its environment, and so are in no request.
import type { Dataset } from "./dataset-schema.ts";
import type { KeyPath } from "./document.ts";
import { isSecretKey, isSecretName, MASK, secretsInside, withSecretsMasked } from "./secrets.ts";
import { variablesIn } from "./variables.ts";

export const SECRET_PREFIX = "FEATURELOOM_SECRET_";

export interface ReaderOptions {
  plain: Record<string, string>;
  /** By option: the variable that carries it, and its value. */
  secret: Record<string, { variable: string; value: string }>;
}

/** `fill` fills in the variables of a value that stands at some keys of the dataset. */
export function readerOptions(
  name: string,
  { url, options = {} }: Dataset,
  fill: (value: string, keys: KeyPath) => string,
): ReaderOptions {
  const sorted: ReaderOptions = { plain: {}, secret: {} };
  for (const [key, written] of Object.entries({ ...options, ...(url && { url }) })) {
    const value = fill(written, key === "url" ? [key] : ["options", key]);
    if (isSecret(key, written) || isSecret(key, value))
      sorted.secret[key] = { variable: variableFor(name, key), value };
    else sorted.plain[key] = value;
  }
  return sorted;
}

/** As a run's record may keep it. */
export function withoutPasswords(dataset: Dataset): Dataset {
  const { url, options } = dataset;
  const kept = Object.entries(options ?? {}).map(
    ([key, it]) => [key, isSecret(key, it) ? MASK : it] as const,
  );
  return {
    ...dataset,
    ...(url && isSecret("url", url) && { url: `jdbc:${serverOf(url)}?password=${MASK}` }),
    ...(options && { options: Object.fromEntries(kept) }),
  };
}

/** A JDBC URL as it may be shown: `postgresql://host/name`. */
export function serverOf(url: string): string {
  const name = /;(databaseName|database)=[^;]*/i.exec(url)?.[0] ?? "";
  return withSecretsMasked(url.replace(/^jdbc:|[?;].*/gs, "").replace(/(:\/\/|:thin:).*@/s, "$1")) + name;
}

function isSecret(key: string, value: string): boolean {
  return secretsInside(value).length > 0 || isSecretKey(key) || variablesIn(value).some(isSecretName);
}

/** Names that differ only in their punctuation or their case still get variables of their own. */
function variableFor(dataset: string, option: string): string {
  const spelled = (name: string): string =>
    name.replace(/[^a-z\d_]/gu, (it) => `_${it.codePointAt(0)?.toString(16) ?? ""}_`).toUpperCase();
  return `${SECRET_PREFIX}${spelled(dataset)}_${spelled(option.toLowerCase())}`;
}
