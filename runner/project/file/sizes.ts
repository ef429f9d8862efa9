import * as z from "zod";

export const sizeSchema = z.string().regex(/^\d+(\.\d+)?[kmgt]$/i, "Write a size such as `512m` or `4g`.");

export function bytesOf(size: string): number {
  return parseFloat(size) * 1024 ** " kmgt".indexOf(size.slice(-1).toLowerCase());
}
