/** Users' names and values enter SQL only through these functions. */

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(text: string | null): string {
  if (text === null) return "NULL::VARCHAR";
  const quoted = text.split("\0").map((part) => `'${part.replaceAll("'", "''")}'`);
  return quoted.length > 1 ? `(${quoted.join(" || chr(0) || ")})` : quoted.join("");
}

/** DuckDB reads every path as a glob. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[]/g, "[$&]");
}

export function pathLiteral(path: string): string {
  return literal(escapeGlob(path));
}

/** Names as SQL engines need them: none empty, and no two alike in any letter case. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given, position) => {
    const base = given === "" ? `_c${position}` : given;
    let name = base;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
