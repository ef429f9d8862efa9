// SQL for a value's text as the grid shows it. `values/text.ts` is the original, and a test holds the two together.
import { identifier, literal } from "../sql.ts";
import type { DataType } from "../values/types.ts";

const DOUBLE: DataType = { kind: "double" };
const INTEGER: DataType = { kind: "integer", bits: 32, signed: true };
const QUOTED = ["string", "binary", "date", "time", "timestamp", "other"];

/** Null for null. `depth` keeps the variables of nested lambdas apart. */
export function shownText(sql: string, type: DataType, depth = 0): string {
  const item = identifier(`featureloom item ${depth}`);
  const joined = (list: string, text: string, [open, close]: [string, string]): string =>
    `CASE WHEN ${sql} IS NOT NULL THEN '${open}' || coalesce(array_to_string(list_transform(${list}, lambda ${item}: ${text}), ', '), '') || '${close}' END`;
  const nested = (value: string, of: DataType): string => {
    const text = shownText(value, of, depth + 1);
    return `coalesce(${QUOTED.includes(of.kind) ? `to_json(${text})::VARCHAR` : text}, 'null')`;
  };
  switch (type.kind) {
    case "float":
    case "double":
      return floatText(`${sql}::VARCHAR`);
    case "timestamp": {
      const text =
        type.digits > 6
          ? `strftime(${sql}, '%Y-%m-%d %H:%M:%S.%n')`
          : `strftime(${sql}::TIMESTAMP, '%Y-%m-%d %H:%M:%S.%f')`;
      return `regexp_replace(${text}, '\\.0+$|(000)+$', '')${type.utc ? " || 'Z'" : ""}`;
    }
    case "list":
      return joined(sql, nested(item, type.item), ["[", "]"]);
    case "map": {
      const pair = `${nested(`${item}['key']`, type.key)} || ': ' || ${nested(`${item}['value']`, type.value)}`;
      return joined(`map_entries(${sql})`, pair, ["{", "}"]);
    }
    case "struct": {
      const fields = type.fields.map(
        (field) =>
          `${literal(`${JSON.stringify(field.name)}: `)} || ${nested(`${sql}[${literal(field.name)}]`, field.type)}`,
      );
      return `CASE WHEN ${sql} IS NOT NULL THEN '{' || concat_ws(', ', ${fields.join(", ")}) || '}' END`;
    }
    case "vector": {
      const list = (field: string, of: DataType): string =>
        shownText(`${sql}['${field}']`, { kind: "list", item: of }, depth);
      const values = list("values", DOUBLE);
      return `CASE WHEN ${sql}['type'] = 1 THEN ${values} ELSE '(' || ${sql}['size'] || ', ' || ${list("indices", INTEGER)} || ', ' || ${values} || ')' END`;
    }
    default:
      return `${sql}::VARCHAR`;
  }
}

/** DuckDB turns to an exponent sooner than JavaScript does, and pads it. */
function floatText(text: string): string {
  const exponent = `TRY_CAST(split_part(${text}, 'e', 2) AS INTEGER)`;
  const digits = `regexp_replace(split_part(${text}, 'e', 1), '[-.]', '', 'g')`;
  const sign = `CASE WHEN ${text} LIKE '-%' THEN '-' ELSE '' END`;
  return `CASE WHEN NOT contains(${text}, 'e') THEN replace(replace(${text}, 'inf', 'Infinity'), 'nan', 'NaN')
    WHEN ${exponent} BETWEEN -6 AND -1 THEN ${sign} || '0.' || repeat('0', -${exponent} - 1) || ${digits}
    WHEN ${exponent} BETWEEN 0 AND 20 THEN ${sign} || rpad(${digits}, ${exponent} + 1, '0') || '.0'
    ELSE replace(${text}, 'e-0', 'e-') END`;
}
