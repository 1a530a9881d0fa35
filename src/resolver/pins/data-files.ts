import { posix } from 'node:path';
import { toText } from '../../language/bytes.js';
import type { ProjectText, WrittenCall } from './project-text.js';

/** What a data file says of one name. */
export interface Passage {
  /** In bytes. */
  file: string;
  text: string;
  /** The whole file. */
  content: string;
}

const REFERENCE = /\$\w*\{[^}]*\}+/g;

/** The passages about a name in the files that `calls` read, on any platform and with any options. */
export function passagesOf(calls: readonly WrittenCall[], namesIt: RegExp, text: ProjectText): Passage[] {
  const pathsOf = ({ args: [, path] }: WrittenCall) => {
    const setters = calls.filter(({ name, args }) => name === 'set' && `\${${args[0]?.text}}` === path?.text);
    return [path, ...setters.map(({ args }) => args[1])].map((argument) => argument?.text ?? '');
  };
  const files = new Set(
    calls
      .filter(readsFile)
      .flatMap((call) => pathsOf(call).flatMap((path) => text.filesLike(partsOf(path), call.file))),
  );
  return [...files].flatMap((file) => {
    const content = toText(text.read(file) ?? '');
    return aboutName(content, namesIt).map((passage) => ({ file, text: passage, content }));
  });
}

export function readsFile({ name, args }: WrittenCall): boolean {
  return name === 'file' && /^(?:READ|STRINGS)$/.test(args[0]?.text ?? '');
}

/** A reference at the start is taken for the file's folder or the project's, and any other for any text. */
function partsOf(path: string): (string | RegExp)[] {
  const parts = posix.normalize(path.replace(/^\$\{\w+\}(?:\/|$)/, '')).split('/');
  // With no word of its own, the name would fit every file.
  if (!/\w/.test(parts.at(-1)?.replace(REFERENCE, '') ?? '')) return [];
  return parts.map((part) => {
    const pieces = part.split(REFERENCE).map((piece) => piece.replace(/\W/g, '\\$&'));
    return pieces.length > 1 ? new RegExp(`^${pieces.join('.*')}$`) : part;
  });
}

/** Another name in the same file may well have the version that this one had. A file with no name is all about it. */
function aboutName(content: string, namesIt: RegExp): string[] {
  if (!namesIt.test(content)) return [content];
  try {
    return aboutNameInJson(JSON.parse(content.trim()), namesIt);
  } catch {
    return content.split('\n').filter((line) => namesIt.test(line) && !/^\s*#/.test(line));
  }
}

/** The values under that key, and those of the objects that have the name as a value. */
function aboutNameInJson(value: unknown, namesIt: RegExp): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const isName = (text: unknown) => typeof text === 'string' && namesIt.exec(text)?.[0] === text;
  if (Object.values(value).some(isName)) return valuesIn(value);
  return Object.entries(value).flatMap(([key, inner]) =>
    namesIt.test(key) ? valuesIn(inner) : aboutNameInJson(inner, namesIt),
  );
}

function valuesIn(value: unknown): string[] {
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(valuesIn) : [String(value)];
}
