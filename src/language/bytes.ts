/**
 * CMake's strings are bytes. From the language up to the resolver, a string holds one byte in each character, so that
 * lengths, offsets and Latin-1 files work as they do in CMake. These functions convert at the edges.
 */

const NOT_ASCII = /[\u0080-\uffff]/;

/** Lone surrogates, which no decoded text has, stand for the bytes of a legacy code page. */
const RAW_BYTE = /([\udc80-\udcff])/u;

/** The UTF-8 bytes of ordinary text. */
export function toBytes(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  const parts = text.split(RAW_BYTE);
  return parts.map((part, index) => Buffer.from(part, index % 2 ? 'latin1' : 'utf8').toString('latin1')).join('');
}

/** Text that `toBytes` turns into exactly these bytes, whichever code page they are in. */
export function asRawText(bytes: string): string {
  return bytes.replace(/[\u0080-\u00ff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}

export function hasRawBytes(text: string): boolean {
  return RAW_BYTE.test(text);
}

/** Ordinary text, for people and for Node. */
export function toText(bytes: string): string {
  return NOT_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString('utf8') : bytes;
}

/** A path for `node:fs`, exact even when it is not UTF-8. */
export function toNativePath(bytes: string): string | Buffer {
  return NOT_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1') : bytes;
}

/** CMake changes the case of ASCII letters only. */
export function upperCase(bytes: string): string {
  return NOT_ASCII.test(bytes) ? bytes.replace(/[a-z]+/g, (run) => run.toUpperCase()) : bytes.toUpperCase();
}

export function lowerCase(bytes: string): string {
  return NOT_ASCII.test(bytes) ? bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : bytes.toLowerCase();
}

/** A script's environment, for a child process. */
export function environmentOf(env: ReadonlyMap<string, string>): NodeJS.ProcessEnv {
  return Object.fromEntries([...env].map(([name, value]) => [toText(name), toText(value)]));
}

export function environmentInBytes(env: Readonly<Record<string, string>>): Map<string, string> {
  return new Map(Object.entries(env).map(([name, value]) => [toBytes(name), toBytes(value)]));
}

export function environmentInText(env: ReadonlyMap<string, string>): Record<string, string> {
  return Object.fromEntries([...env].map(([name, value]) => [toText(name), toText(value)]));
}
