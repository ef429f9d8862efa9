export type Severity = "harmless" | "important";

/** What is known about one kind of message. */
export interface Diagnosis {
  kind: string;
  severity: Severity;
  cause: string;
  remedy: string;
  /** The setting to change, where one helps. */
  setting: string | null;
}

export interface Finding extends Diagnosis {
  /** How many entries of the log report it. Spark often reports one failure in several. */
  count: number;
  /** Where it is first reported, from 1. */
  line: number;
  /** What that line says. */
  message: string;
  /** The user's own `file:line`, where a Python traceback has one. */
  raisedAt: string | null;
}

/** Recognises one kind of message. */
export interface Rule extends Diagnosis {
  pattern: RegExp;
  /** It says that something failed, but not why, so any rule that does say why takes its place. */
  symptom?: boolean;
  /** It counts only in an entry that shows this symptom. */
  within?: string;
  /** It counts only once the log has shown this kind. */
  after?: string;
  /** The exceptions that come with a harmless message. Any other is reported by itself. */
  carries?: RegExp;
}
