// The runner words its remedies for the command line. Here they name what the editor has instead.
import { codeSpans } from "../runner/base/code-spans.ts";
import { plainText } from "./plain-text.ts";

const REMEDIES: [RegExp, string][] = [
  [/Run `featureloom train \S+` first/, "Train it first"],
  [/with `featureloom init`, or name one with --project/, "with New Project"],
  [/with `featureloom matrix fit \S+`/, "with Fit"],
  [/Follow it again with `featureloom runs attach`/, "To follow it again, click it under Runs"],
  [/`featureloom runs show( \S+)?`/, "its page under Runs"],
  [/`featureloom (doctor|setup)`/, "Check Set-up"],
  [/Click Debug above the extractor, or run `featureloom debug`/, "Click Debug above the extractor"],
  [/, or add --overwrite/, ""],
  [/another --out/, "another place"],
  [/End --out in/, "End the name in"],
  [/Check --input/, "Check the file"],
  [/Train without --sample/, "Train again"],
  [/use --sample/, "use Evaluate on Sample"],
  [/(Use|Run again with) --force/, "Use Run Without the Cache"],
  [/pass --marker (\S+?)\.$/, "choose the marker $1."],
  [/another --marker/, "another marker"],
  [/pass --template-var (\S+)=VALUE/, "set $1 in the editor's environment"],
  [/Choose one with --experiment/, "Use Choose an Extractor's Experiment"],
  [/Use the --target/, "Choose the target"],
  [/, for example with `featureloom clean`/, ""],
  [/, or fit an instance with --experiment/, ""],
  [/Choose some with --only, or make/, "Make"],
  [/(Choose another|Name an) --id-column/, "$1 `id` for the dataset"],
  [/--against needs git/, "This needs git"],
  [/With `--against`/, "Against a commit"],
  [/with --add or `ablate`/, "with Evaluate or Ablate"],
];

export function inEditorsWords(message: string): string {
  return REMEDIES.reduce((text, [remedy, instead]) => text.replace(remedy, instead), message);
}

export function reworded<T extends { message: string }>(it: T): T {
  return { ...it, message: inEditorsWords(it.message) };
}

/** For places that cannot show code as such, like a tooltip or the list of problems. */
export function withoutBackticks(message: string): string {
  return codeSpans(inEditorsWords(message))
    .map(({ text, isCode }) => (isCode ? `‘${text}’` : text))
    .join("");
}

export function notificationText(message: string): string {
  return plainText(withoutBackticks(message));
}
