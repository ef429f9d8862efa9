// `npm run reference`: rewrites the parts of the manual that list options and keys, from the code itself.
import { readFile, writeFile } from "node:fs/promises";
import type { Command } from "commander";
import { format, resolveConfig } from "prettier";
import * as z from "zod";
import { projectCommand } from "../runner/cli/action.ts";
import { commands } from "../runner/cli/commands.ts";
import { WARNINGS } from "../runner/contract/warning-results.ts";
import { projectSchema } from "../runner/project/file/schema.ts";
import { installedPath } from "../runner/base/system/installation.ts";

const MARKER = "<!-- Written by `npm run reference` from here on. -->";

type Schema = z.core.JSONSchema.JSONSchema;

const escaped = (text: string): string => text.replaceAll("|", "\\|");

function table(heading: string[], rows: string[][]): string {
  const lines = [heading, heading.map(() => "---"), ...rows].map(
    (row) => `| ${row.map(escaped).join(" | ")} |`,
  );
  return rows.length > 0 ? lines.join("\n") : "";
}

/** A row for the command, and one for each below it. */
function describeCommand(command: Command, above = ""): string[][] {
  const shared = projectCommand("", "").options.map(({ flags }) => flags);
  const name = `${above}${command.name()}`;
  const words = command.registeredArguments.map((argument) => {
    const word = `${argument.name()}${argument.variadic ? "..." : ""}`;
    return argument.required ? `<${word}>` : `[${word}]`;
  });
  const own = command.options.filter(({ flags, hidden }) => !hidden && !shared.includes(flags));
  return [
    [
      `\`${[name, ...words].join(" ")}\``,
      command.description(),
      own.map(({ long }) => `\`${long}\``).join(" "),
    ],
    ...command.commands.flatMap((below) => describeCommand(below, `${name} `)),
  ];
}

/** The map of keys that a value is, holds or may be, and how to write the way to it. */
function keysOf(schema: unknown, way: string): { keys: Record<string, Schema>; way: string } | undefined {
  if (typeof schema !== "object" || schema === null) return undefined;
  const { properties, additionalProperties, items, anyOf = [], oneOf = [] } = schema as Schema;
  if (properties) return { keys: properties as Record<string, Schema>, way };
  const alternatives = [...anyOf, ...oneOf].flatMap((choice) => keysOf(choice, way) ?? []);
  if (alternatives[0]) {
    const keys: Record<string, Schema> = {};
    for (const [name, key] of alternatives.flatMap((choice) => Object.entries(choice.keys))) {
      keys[name] = merged(keys[name], key);
    }
    return { keys, way: alternatives[0].way };
  }
  return keysOf(additionalProperties, `${way}.<name>`) ?? keysOf(items, `${way}[]`);
}

/** A key that several alternatives have: a constant in each is a choice among them. */
function merged(earlier: Schema | undefined, key: Schema): Schema {
  if (key.const === undefined) return earlier ?? key;
  const meaning = `\`${String(key.const)}\`: ${key.description ?? ""}`;
  return { description: [earlier?.description, meaning].filter(Boolean).join(" ") };
}

function describeKeys(schema: unknown, path: string): string[] {
  const found = keysOf(schema, path);
  if (!found) return [];
  const entries = Object.entries(found.keys);
  if (entries.every(([, key]) => key.description === undefined)) return [];
  const rows = entries.map(([name, key]) => {
    const choices = key.enum
      ? ` One of ${key.enum.map((choice) => `\`${String(choice)}\``).join(", ")}.`
      : "";
    const usual = JSON.stringify(key.default ?? {}).replaceAll('"', "");
    const fallback = ["{}", "[]"].includes(usual) ? "" : ` Default: \`${usual}\`.`;
    return [`\`${name}\``, `${key.description ?? ""}${choices}${fallback}`];
  });
  return [
    found.way === "" ? "### Top level" : `### \`${found.way.slice(1)}\``,
    table(["Key", "Meaning"], rows),
    ...entries.flatMap(([name, key]) => describeKeys(key, `${found.way}.${name}`)),
  ];
}

/** Each page as it should be, by its file. */
export async function referencePages(): Promise<Map<string, string>> {
  const generated = {
    "command-line.md": [
      table(
        ["Command", "Does", "Options"],
        commands.flatMap((create) => describeCommand(create())),
      ),
    ],
    "warnings.md": [
      table(
        ["Code", "Meaning"],
        Object.entries(WARNINGS).map(([code, meaning]) => [`\`${code}\``, meaning]),
      ),
    ],
    "project-file.md": describeKeys(z.toJSONSchema(projectSchema, { io: "input" }), ""),
  };
  const pages = new Map<string, string>();
  for (const [name, parts] of Object.entries(generated)) {
    const file = installedPath("docs", name);
    const [written = ""] = (await readFile(file, "utf8")).split(MARKER);
    const text = [written, MARKER, ...parts].join("\n\n");
    pages.set(file, await format(text, { ...(await resolveConfig(file)), filepath: file }));
  }
  return pages;
}

if (process.argv[1] === import.meta.filename) {
  for (const [file, text] of await referencePages()) await writeFile(file, text);
}
