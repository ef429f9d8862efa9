/** Messages put keys and code in backticks. This parts them from the rest, for whatever can show code as such. */
export function codeSpans(message: string): { text: string; isCode: boolean }[] {
  return message.split(/`([^`\n]+)`/).map((text, index) => ({ text, isCode: index % 2 === 1 }));
}
