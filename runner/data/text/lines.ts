import iconv from "iconv-lite";
import { readBytes, UTF8 } from "./encoding.ts";
import { MOST_RECORD_BYTES } from "./limits.ts";

export function unifyLineEnds(text: string): string {
  return text.replace(/\r+\n|\r/g, "\n");
}

/** A file's text, with LF line ends. */
export async function* cleanText(
  path: string,
  encoding: string,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  let held = "";
  for await (const chunk of readBytes(path, signal)) {
    const text = held + decoder.write(chunk);
    // The LF that completes a CR may be in the next chunk.
    held = /\r*$/.exec(text.slice(-2))?.[0] ?? "";
    yield unifyLineEnds(text.slice(0, text.length - held.length));
  }
  yield unifyLineEnds(held + (decoder.end() ?? ""));
}

/** A UTF-8 file's lines, some at a time. One that is beyond every limit is cut short. */
async function* lineBatches(path: string, signal?: AbortSignal): AsyncGenerator<string[]> {
  let pending = "";
  for await (const chunk of cleanText(path, UTF8, signal)) {
    const [first = "", ...rest] = chunk.split("\n");
    const lines = [pending.length > MOST_RECORD_BYTES ? pending : pending + first, ...rest];
    pending = lines.pop() ?? "";
    yield lines;
  }
  yield [pending];
}

/** The number, from 1, of the first line from `earliest` on that passes the test. */
export async function findLine(
  path: string,
  test: (line: string) => boolean,
  earliest = 1,
): Promise<number | undefined> {
  let number = 0;
  for await (const lines of lineBatches(path)) {
    for (const line of lines) if (++number >= earliest && test(line)) return number;
  }
  return undefined;
}

/** Empties the lines that hold only blanks, except inside quotes. */
export async function* withoutBlanks(path: string, signal: AbortSignal | undefined): AsyncGenerator<string> {
  let isQuoted = false;
  for await (const lines of lineBatches(path, signal)) {
    let text = "";
    for (const line of lines) {
      text += !isQuoted && line.trim() === "" ? "\n" : `${line}\n`;
      if (line.split('"').length % 2 === 0) isQuoted = !isQuoted;
    }
    yield text;
  }
}
