import type { SendOptions } from "../../contract/events.ts";
import { Failure } from "../../base/errors.ts";
import type { TargetConfig } from "./target-schema.ts";

export const MASK = "********";
const SECRET_NAME = /secret|passw(or)?d|token|credential|(access|account|api|private)[._-]?key/i;
/** Switches and small numbers, as in `spark.security.credentials.hive.enabled`, would mask half of a log. */
const NO_SECRET = /^(.{0,3}|true|false)$/is;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Of an option or a URL's parameter. As a variable, `PWD` is the working folder. */
export function isSecretKey(key: string): boolean {
  return isSecretName(key) || key.toLowerCase() === "pwd";
}

type Configuration = Pick<
  TargetConfig,
  "spark_conf" | "spark_args" | "environment" | "docker_args" | "store" | "archive" | "url" | "token"
>;

/** The passwords and keys in a target's configuration, and the means to keep them out of what is shown. */
export class Secrets {
  private readonly values: string[];

  constructor(target: Configuration, args: readonly string[] = []) {
    const words = [...target.spark_args, ...(target.docker_args ?? []), ...args];
    const named = [
      ...Object.entries({ ...target.spark_conf, ...target.environment, token: target.token ?? "" }),
      ...words.flatMap((word, index) =>
        /^--[^=]+$/.test(word) ? [[word, words[index + 1] ?? ""] as const] : [],
      ),
    ];
    const places = [target.store, target.archive, target.url].filter((place) => place !== undefined);
    const texts = [...named.map(([, value]) => value), ...words, ...places];
    const found = [
      ...named.flatMap(([name, value]) => (isSecretName(name) ? value : [])),
      ...texts.flatMap(secretsInside),
    ];
    this.values = [...new Set(found)]
      .filter((value) => !NO_SECRET.test(value))
      .sort((a, b) => b.length - a.length);
  }

  mask(text: string): string {
    return this.values.reduce((masked, value) => masked.replaceAll(value, MASK), text);
  }

  /** A launch may also pass on a secret of the user's own environment. */
  maskVariables(env: Record<string, string>): Record<string, string> {
    const masked = (name: string, value: string): string =>
      isSecretName(name) && !NO_SECRET.test(value) ? MASK : this.mask(value);
    return Object.fromEntries(Object.entries(env).map(([name, value]) => [name, masked(name, value)]));
  }

  /** Does the work so that no secret shows in its log, its events or its failure. */
  async hiddenFrom<T>(options: SendOptions, work: (options: SendOptions) => Promise<T>): Promise<T> {
    if (this.values.length === 0) return work(options);
    let held = "";
    const onLog = (text: string): void => {
      const masked = this.mask(held + text);
      held = this.unfinished(masked);
      options.onLog?.(masked.slice(0, masked.length - held.length));
    };
    const onEvent: SendOptions["onEvent"] = (event) =>
      options.onEvent?.({ ...event, message: this.mask(event.message) });
    try {
      return await work({ ...options, onLog, onEvent });
    } catch (error) {
      if (error instanceof Failure) error.message = error.problem.message = this.mask(error.message);
      throw error;
    } finally {
      if (held) options.onLog?.(held);
    }
  }

  /** The longest end of a text that the next chunk might complete to a secret. */
  private unfinished(text: string): string {
    for (let length = Math.min(text.length, this.values[0]?.length ?? 0); length > 0; length--) {
      const end = text.slice(-length);
      if (this.values.some((value) => value.startsWith(end))) return end;
    }
    return "";
  }
}

/** The variables that may be stored: those that are no secret by their name, nor fill one of the target's. */
export function withoutSecrets(vars: Record<string, string>, target: Configuration): Record<string, string> {
  const secrets = secretsAmong(vars, target);
  return Object.fromEntries(Object.entries(vars).filter(([, value]) => secrets.mask(value) === value));
}

export function holdsSecret(text: string, vars: Record<string, string>, target: Configuration): boolean {
  return secretsInside(text).length > 0 || secretsAmong(vars, target).mask(text) !== text;
}

function secretsAmong(vars: Record<string, string>, target: Configuration): Secrets {
  return new Secrets({ ...target, environment: { ...target.environment, ...vars } });
}

// Oracle's have `user/password@`.
const IN_URL = /(:\/\/[^\s/:@]+:|:thin:[^\s/@]+\/)([^\s/@]+)@/g;

/** As in `-Dtrust.password=…`, `?token=…` and `https://user:…@host`. */
export function secretsInside(text: string): string[] {
  return [...secretAssignments(text), ...text.matchAll(IN_URL)].map(([, , value = ""]) => value);
}

/** Only where they stand as secrets: a password may also be the name of its database. */
export function withSecretsMasked(text: string): string {
  return secretAssignments(text)
    .reduce((masked, [key, , value = ""]) => masked.replace(key + value, key + MASK), text)
    .replace(IN_URL, `$1${MASK}@`);
}

/** Each match is `key=`, and its second group is the value. */
function secretAssignments(text: string): RegExpExecArray[] {
  return [...text.matchAll(/([\w.-]+)=(?=([^\s&;]+))/g)].filter(([, name = ""]) => isSecretKey(name));
}
