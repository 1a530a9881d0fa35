export function compareBytes(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/**
 * Orders as `strverscmp(3)`: negative, zero or positive. Runs of digits compare as numbers, and a run with a leading
 * zero as a fraction, so that 000 < 00 < 01 < 010 < 09 < 0 < 1 < 9 < 10.
 */
export function compareNaturally(left: string, right: string): number {
  if (left === right) return 0;
  let at = 0;
  while (left[at] === right[at]) at++;
  const shared = /\d*$/.exec(left.slice(0, at))?.[0] ?? '';
  const [a, b] = [digitsAt(left, at), digitsAt(right, at)];
  const isInteger = (rest: string) => /^[1-9]/.test(shared + rest);
  if (isInteger(a) && isInteger(b) && a.length !== b.length) return a.length - b.length;
  if (/^0+$/.test(shared) && (a === '') !== (b === '')) return b.length - a.length;
  return left.charAt(at) < right.charAt(at) ? -1 : 1;
}

function digitsAt(text: string, at: number): string {
  return /^\d*/.exec(text.slice(at))?.[0] ?? '';
}
