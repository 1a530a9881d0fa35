/** A hash, a version, or a run of letters. */
const WORD = /(?<![a-z\d])(?=[a-f]*\d)[a-f\d]{7,}(?![a-z\d])|\d+(?:\.\d+)*|\p{L}+/gu;

/** The pieces in which a project may put an address or a ref together, in lower case. Variables' names are not. */
export function wordsOf(texts: readonly (string | undefined)[]): string[] {
  const literal = texts.join(' ').replace(/\$\w*\{[^}]*\}/g, ' ');
  return [...new Set(literal.toLowerCase().match(WORD))];
}
