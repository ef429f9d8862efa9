import * as z from "zod";

/** What the audit proved of one feature, by running its extractor again on changed inputs. */
export const leakSchema = z.strictObject({
  /** The extractor's name. */
  feature: z.string(),
  code: z.enum(["future-leak", "own-label", "unstable"]),
  /** What was read too early. Null for a feature that is `unstable`. */
  dataset: z.string().nullable(),
  /** One real row with both of its values, and the remedy. */
  message: z.string(),
  /** Relative to the project's root. */
  file: z.string(),
  line: z.int(),
});
export type Leak = z.infer<typeof leakSchema>;

/** What the audit could not check, or found and does not call a leak. */
export const auditNoteSchema = z.strictObject({
  /** Null where it concerns all of them. */
  feature: z.string().nullable(),
  code: z.enum(["unchecked", "same-time", "sampled", "accepted"]),
  message: z.string(),
});
export type AuditNote = z.infer<typeof auditNoteSchema>;

export const auditSchema = z.strictObject({ features: z.array(z.string()), notes: z.array(auditNoteSchema) });

/** A run of a release that had no audit has audited no feature. */
export const auditedSchema = z.strictObject({
  leaks: z.array(leakSchema).default([]),
  audit: auditSchema.default({ features: [], notes: [] }),
});
export type Audited = z.infer<typeof auditedSchema>;
