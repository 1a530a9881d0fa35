import { posix } from 'node:path';
import { toText } from '../language/bytes.js';
import { absolutePath, fileName, isWithin } from '../language/paths.js';
import { digest } from '../support/digest.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import { isGenerated } from './is-generated.js';
import { type Patch, type PatchFile, SOURCE_DIR_MARK } from './order.js';
import type { Setting } from './setting.js';
import type { StepOptions } from './step-options.js';

interface Folders {
  sourceDir: string;
  binaryDir: string;
}

/** A path inside a word, as in `--input=/a/b` or `sh -c "patch < /a/b"`: in quotes, up to the word's end, or bare. */
const EMBEDDED_PATHS = [/(?<=["'])\/[^"']+/g, /(?<=^|[=<\s]|^-\w)\/.*/g, /(?<=^|[=<\s;]|^-\w)\/[^\s"';&|<>]+/g];

/** Ends in `>`, but not in that of `<SOURCE_DIR>`. */
const REDIRECTION = /(?<!_DIR)>[\s"']*$/;

/** A population's `PATCH_COMMAND`, keyed by its words and by the contents of the files that they name. */
export function readPatch(options: StepOptions, folders: Folders, setting: Setting): Patch | undefined {
  const separator = options.one('LIST_SEPARATOR');
  const commands = options
    .commands('PATCH_COMMAND')
    .map((words) => words.map((word) => anchor(separator ? word.split(separator).join(';') : word, folders, setting)));
  if (commands.length === 0) return undefined;
  const named = [...new Set(commands.flatMap((words) => namedPaths(words, setting)))];
  const textOf = (file: string) => markSourceDir(setting.host.fs.read(file) ?? '', folders.sourceDir);
  const hashes = named.map((path) =>
    filesAt(path, setting).map((file) => [file.slice(path.length), hashOfBytes(textOf(file))]),
  );
  // A named file counts by its name and content, so that other checkouts of the project share the patched tree.
  const portable = (word: string) => named.reduce((text, path) => text.split(path).join(fileName(path)), word);
  // A script that has the source folder's path written into it is replaced by one that has the copy's.
  const scripts = named
    .filter((path) => setting.host.fs.read(path)?.includes(folders.sourceDir))
    .map((path, index) => ({ original: path, path: `${SOURCE_DIR_MARK}/../script-${index}/${fileName(path)}` }));
  const withScripts = (word: string) =>
    scripts.reduce((text, { original, path }) => text.split(original).join(path), word);
  return {
    key: `patch ${digest(JSON.stringify([commands.map((words) => words.map(portable)), hashes]))}`,
    commands: commands.map((words) => setting.host.expose(words.map(withScripts)).map(toText)),
    conceal: setting.host.conceal,
    files: named.flatMap((path) => filesAt(path, setting)).map((file) => describe(file, setting)),
    scripts: scripts.map(({ original, path }) => ({
      path: toText(path),
      text: toText(setting.host.expose([textOf(original)])[0] ?? ''),
    })),
  };
}

/** The command runs on a copy in the cache, and not in the source folder, so paths into and out of that are rewritten. */
function anchor(word: string, { sourceDir, binaryDir }: Folders, { host }: Setting): string {
  const outside = word.startsWith('../') ? absolutePath(word, sourceDir) : undefined;
  if (outside !== undefined && !isWithin(outside, sourceDir) && host.fs.stat(outside)) return outside;
  return markSourceDir(word.split('<BINARY_DIR>').join(binaryDir), sourceDir);
}

function markSourceDir(text: string, sourceDir: string): string {
  const [head = '', ...tails] = text.split(sourceDir);
  return head + tails.map((tail) => (/^[\w.-]/.test(tail) ? sourceDir : SOURCE_DIR_MARK) + tail).join('');
}

function namedPaths(words: string[], { host, projectDir, buildDir }: Setting): string[] {
  return words.flatMap((word, index) => {
    const paths = EMBEDDED_PATHS.flatMap((pattern) => word.match(pattern) ?? []);
    return paths.filter((path) => {
      // What a command writes would give it a new key each time that it runs.
      const before = [...words.slice(0, index), word.slice(0, word.indexOf(path))].join(' ');
      if (REDIRECTION.test(before)) return false;
      const info = host.fs.stat(path);
      const normal = absolutePath(path, '/');
      const isOwn = isWithin(normal, projectDir) || isWithin(normal, buildDir);
      // A folder that holds the project or its build says where things are; it is not the patch's content.
      if (info?.kind === 'directory') return isOwn && !isWithin(projectDir, normal) && !isWithin(buildDir, normal);
      const isProgram = (index === 0 || ['&&', '||', '|'].includes(words[index - 1] ?? '')) && path === word;
      return info !== undefined && (isOwn || !(isProgram || /^\/dev\/|\/s?bin\/[^/]+$/.test(normal)));
    });
  });
}

function filesAt(path: string, setting: Setting): string[] {
  const { fs } = setting.host;
  if (fs.stat(path)?.kind !== 'directory') return [path];
  const names = [...(fs.list(path) ?? [])].filter((name) => name !== '.git').sort();
  const isFolderLink = (child: string) => fs.readLink(child) !== undefined && fs.stat(child)?.kind !== 'file';
  return names
    .map((name) => `${path}/${name}`)
    .flatMap((child) => (isFolderLink(child) ? [] : filesAt(child, setting)));
}

/** This goes into the lock, so neither the label nor the hash of a generated file depends on where the project lies. */
function describe(path: string, setting: Setting): PatchFile {
  const { host, projectDir, buildDir } = setting;
  const text = host.fs.read(path) ?? '';
  const portable = text.split(buildDir).join('<build>').split(projectDir).join('<project>');
  const normal = absolutePath(path, '/');
  const isInProject = isWithin(normal, projectDir) && !isGenerated(normal, setting);
  return {
    path: toText(path),
    label: toText(isInProject ? posix.relative(projectDir, normal) : fileName(normal)),
    ...(isGenerated(normal, setting)
      ? { sha256: hashOfBytes(portable), generated: hashOfBytes(text) }
      : { sha256: hashOfBytes(text) }),
  };
}
