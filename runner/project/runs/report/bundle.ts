// What people are told of a bundle.
import { count, counted } from "../../../base/counts.ts";
import type { Bundled, Contents } from "../../../contract/model-results.ts";

export function checkSentence({ checked: { rows, against } }: Bundled): string {
  const standard = against === "recorded" ? "that training recorded" : "that `predict` gives";
  return `It gave ${counted(rows, "stored row")} the scores ${standard}.`;
}

export function contentsLines({ contains }: Bundled): string[] {
  return contains.length > 0
    ? contains.map(describeContents)
    : ["none beyond the model and a summary of each feature"];
}

export function datasetLines({ datasets }: Bundled): string[] {
  return datasets.map(({ name, location }) =>
    location === null
      ? `${name}, only if given in \`datasets\``
      : `${name}, from ${location} unless given in \`datasets\``,
  );
}

function describeContents({ kind, name, rows, columns }: Contents): string {
  const table = `${count(rows ?? 0)} rows of ${name}: ${columns.join(", ")}`;
  return {
    rows: table,
    table,
    matrix: `the values and bins of the matrix ${name}`,
    file: `the file ${name}`,
    categories: `the categories of ${columns.join(", ")}`,
  }[kind];
}
