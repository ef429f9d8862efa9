const ZERO_WIDTH_SPACE = "\u200b";

/**
 * Notifications turn `[text](command:…)` into a link, and labels turn `$(name)` into an icon.
 * Messages quote users' files, so both are broken up invisibly.
 */
export function plainText(text: string): string {
  return text.replace(/(?<=[\]$])\(/g, `${ZERO_WIDTH_SPACE}(`);
}
