import { Failure } from "../../errors.ts";
import type { Dialect } from "./dialect.ts";
import { splitRecords } from "./records.ts";

const user = (role: string): Record<string, string> => ({
  [`${role}_id`]: "string",
  [`${role}_follower_count`]: "bigint",
  [`${role}_following_count`]: "bigint",
  [`${role}_is_verified`]: "boolean",
  [`${role}_account_creation`]: "bigint",
});

/** The columns of the RecSys Challenge 2021 files, in order. Files for inference lack the last four. */
export const RECSYS_COLUMNS: Record<string, string> = {
  text_tokens: "string",
  hashtags: "string",
  tweet_id: "string",
  present_media: "string",
  present_links: "string",
  present_domains: "string",
  tweet_type: "string",
  language: "string",
  tweet_timestamp: "bigint",
  ...user("engaged_with_user"),
  ...user("engaging_user"),
  engagee_follows_engager: "boolean",
  reply_timestamp: "bigint",
  retweet_timestamp: "bigint",
  retweet_with_comment_timestamp: "bigint",
  like_timestamp: "bigint",
};

export function recsysDialect(text: string, path: string): Dialect {
  const separator = "\x01";
  const rows = splitRecords(text, separator, "none", 100).records.map(({ fields }) => fields);
  const width = rows[0]?.length ?? 0;
  if (![0, 20, 24].includes(width)) {
    throw new Failure(
      "unreadable-data",
      `${path} has ${width} columns, but a recsys2021 file has 24, or 20 without the engagements, ` +
        "separated by the byte 0x01. Check the path and `format`.",
    );
  }
  return { separator, quotings: ["none"], width, titleLines: 0, header: undefined, skip: 0, rows };
}
