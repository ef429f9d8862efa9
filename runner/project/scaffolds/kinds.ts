import { auxiliary } from "./kinds/auxiliary.ts";
import { column } from "./kinds/column.ts";
import { dump } from "./kinds/dump.ts";
import { events } from "./kinds/events.ts";
import { history } from "./kinds/history.ts";
import { lookup } from "./kinds/lookup.ts";
import { pandas } from "./kinds/pandas.ts";
import { service } from "./kinds/service.ts";
import { targetEncoding } from "./kinds/target-encoding.ts";
import type { Scaffold } from "./scaffold.ts";

/** Every kind of extractor that `new` can write, the default first. */
export const SCAFFOLDS: Record<string, Scaffold> = {
  column,
  pandas,
  lookup,
  history,
  events,
  "target-encoding": targetEncoding,
  auxiliary,
  dump,
  service,
};
