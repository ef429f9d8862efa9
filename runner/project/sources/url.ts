// Files that only Hadoop can reach. The driver tells whether they have changed.
import { withKind } from "../../data/declared-columns.ts";
import { layoutOf, remoteReading } from "../../data/formats/formats.ts";
import { pick } from "../file/project.ts";
import { digestOf } from "../store/fingerprints.ts";
import type { Source } from "./source.ts";

export const url: Source = {
  inspect(project, name, unread) {
    const reading = remoteReading(unread.origin, pick("dataset", project.datasets, name));
    const hasTwin = unread.hasTwin && ["orc", "avro"].includes(reading.format);
    const source = { ...unread, ...reading, hasTwin, paths: [unread.origin] };
    return Promise.resolve({
      source,
      fingerprint: digestOf(source),
      content: digestOf(source.columns),
      parts: [],
    });
  },

  columns(dataset) {
    const declared = (layoutOf(dataset) ?? dataset).columns;
    return Promise.resolve(
      declared && Object.entries(declared).map(([name, type]) => withKind({ name, type })),
    );
  },
};
