/** A pattern that matches exactly this text, in a regular expression without the `u` flag. */
export function escapeRegex(text: string): string {
  return text.replace(/\W/g, '\\$&');
}
