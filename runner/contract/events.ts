import * as z from "zod";
import { Cancelled, Failure, UsageError } from "../base/errors.ts";
import { suggestionSchema } from "./idea-results.ts";
import { firstVerdictSchema, trialSchema } from "./results.ts";
import { warningSchema } from "./warning-results.ts";

/** `done` and `total` count the tasks of the Spark stages that are running, if any are. */
const progress = z.strictObject({
  type: z.literal("progress"),
  message: z.string(),
  done: z.int().optional(),
  total: z.int().optional(),
  /** A trial of a search that has just ended. */
  trial: trialSchema.optional(),
  firstVerdict: firstVerdictSchema.optional(),
  /** One that has just passed the audit. */
  suggestion: suggestionSchema.optional(),
});

const warning = warningSchema.extend({ type: z.literal("warning") });

/** Spark has taken the request. `url` is its web page: the Spark UI, or the YARN application. */
const started = z.strictObject({
  type: z.literal("started"),
  application: z.string(),
  url: z.string().nullable(),
});

const result = z.strictObject({ type: z.literal("result"), value: z.unknown() });

const error = z.strictObject({
  type: z.literal("error"),
  code: z.string(),
  message: z.string(),
  file: z.string().optional(),
  line: z.int().optional(),
  extractor: z.string().optional(),
});

const cancelled = z.strictObject({ type: z.literal("cancelled") });

/** An extractor read a dataset that has no paths yet. Asked again with them, the driver goes on from its cache. */
const needs = z.strictObject({ type: z.literal("needs"), dataset: z.string() });

const eventSchema = z.discriminatedUnion("type", [
  started,
  progress,
  warning,
  result,
  error,
  cancelled,
  needs,
]);

export class DatasetNeeded extends Failure {
  constructor(readonly dataset: string) {
    super("no-data", `The dataset "${dataset}" could not be brought to the driver.`);
  }
}

/** What the driver writes, one to a line. Each request ends in exactly one outcome. */
export type DriverEvent = z.infer<typeof eventSchema>;
export type Outcome = z.infer<typeof result | typeof error | typeof cancelled | typeof needs>;
export type RunEvent = z.infer<typeof progress | typeof warning>;
export type Started = z.infer<typeof started>;

/** How a caller follows and stops one request. */
export interface SendOptions {
  signal?: AbortSignal;
  /** Use a warm driver on this machine, even where the target would submit each request to its cluster. */
  live?: boolean;
  /** The datasets that the request is sure to read, its main one first. A target checks them before launch. */
  needs?: readonly string[];
  /** The datasets that may be sent to a cluster, where the caller answers `DatasetNeeded`. Otherwise all are. */
  sends?: readonly string[];
  onEvent?: (event: RunEvent) => void;
  onStarted?: (event: Started) => void;
  /** Text from the driver's standard error: Spark's log, tracebacks and what extractors print. */
  onLog?: (text: string) => void;
}

/** Undefined for a line that is no event, such as the greeting of a container's entry point. */
export function parseEvent(line: string): DriverEvent | undefined {
  try {
    return eventSchema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

/** Tells the caller of an event, unless it is the outcome, which is returned. */
export function relay(event: DriverEvent, { onEvent, onStarted }: SendOptions): Outcome | undefined {
  if (event.type === "started") onStarted?.(event);
  else if (event.type === "progress" || event.type === "warning") onEvent?.(event);
  else return event;
  return undefined;
}

export function valueOf(outcome: Outcome): unknown {
  if (outcome.type === "result") return outcome.value;
  if (outcome.type === "cancelled") throw new Cancelled();
  if (outcome.type === "needs") throw new DatasetNeeded(outcome.dataset);
  const { code, message, file, line, extractor } = outcome;
  const Kind = code === "project-file" || code === "usage" ? UsageError : Failure;
  throw new Kind(code, message, { ...(file && { file, line }), ...(extractor && { extractor }) });
}
