import { existsSync } from "node:fs";
import path from "node:path";
import { lastWords } from "./last-words.ts";
import { Failure } from "../../base/errors.ts";
import { projectRelative } from "../../base/locations.ts";
import type { Ended } from "./run-to-end.ts";

const FRAME = /^\s*File "(.+)", line (\d+)/gm;
/** The first line after the frames that is not indented, whatever the exception is called. */
const RAISED = /^[A-Za-z_][\w.]*(?:: .*)?$/m;
const JAVA_CAUSE = /^(?:Caused by)?: (.+)/gm;

/** A script's last Python exception, at the innermost line of the project that it passed through. */
export function scriptFailure(root: string, { how, tail }: Ended): Failure {
  const traceback = tail.slice(Math.max(tail.lastIndexOf("Traceback (most recent call last)"), 0));
  const frames = [...traceback.matchAll(FRAME)];
  const own = frames
    .map(([, file = "", line]) => ({
      file: projectRelative(root, path.resolve(root, file)),
      line: Number(line),
    }))
    .findLast(({ file }) => !/^\.\.|site-packages/.test(file) && existsSync(path.join(root, file)));
  const raised = frames.length > 0 ? raisedIn(traceback.slice(frames.at(-1)?.index)) : undefined;
  return new Failure("script", raised ?? `The script ended with ${how}.\n${lastWords(tail)}`.trim(), own);
}

/** Py4J names only the call that failed. The cause is at the end of Java's chain. */
function raisedIn(text: string): string | undefined {
  const raised = RAISED.exec(text)?.[0];
  const cause = raised?.includes("Py4JJavaError") ? [...text.matchAll(JAVA_CAUSE)].at(-1)?.[1] : undefined;
  return cause ?? raised;
}
