/** A quoted argument that CMake reads as exactly this text. */
export function quote(text: string): string {
  return `"${text.replace(/[\\"$]/g, '\\$&').replaceAll('\r', '\\r')}"`;
}

/** A line of CMake code that gives the command exactly these arguments. */
export function call(command: string, texts: readonly string[]): string {
  return `${command}(${texts.map(quote).join(' ')})\n`;
}
