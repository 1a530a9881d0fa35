// src/sources/patches: `PATCH_COMMAND`. This file hashes the commands and the files that they name.
// Commands that only apply patch files (pure-patch.ts) run once, in the cache (patched-tree.ts). Any others, such as a
// script, run in each build folder's own copy (copy-patch.ts). saved-patch.ts then applies "patches" of tsdeps.json.

import { absolutePath, fileName } from '../../language/paths.js';
import { patchHash } from '../../lock/patch-hash.js';
import type { Bytes } from '../../support/bytes.js';
import { hashOfBytes, toText } from '../../support/bytes.js';
import { digest } from '../../support/digest.js';
import { fromSystem, isWithin, relative, WINDOWS } from '../../support/path.js';
import { type Patch, type PatchFile, SOURCE_DIR_MARK } from '../fetch-request.js';
import type { PopulateContext } from '../populate-context.js';
import { isGenerated } from '../populate-context.js';
import type { StepOptions } from '../step-options.js';
import type { Folders } from '../work-places.js';
import { isPurePatch } from './pure-patch.js';

const ROOT = WINDOWS ? '(?:[A-Za-z]:[/\\\\]|/|\\\\\\\\)' : '/';

/** A path inside a word, as in `--input=/a/b` or `sh -c "patch < /a/b"`: in quotes, up to the word's end, or bare. */
const EMBEDDED_PATHS = [
  `(?<=["'])${ROOT}[^"']+`,
  `(?<=^|[=<\\s]|^-\\w)${ROOT}.*`,
  `(?<=^|[=<\\s;]|^-\\w)${ROOT}[^\\s"';&|<>]+`,
].map((pattern) => new RegExp(pattern, 'g'));

/** Devices and installed programs, which differ between machines and so stay out of the lock. */
const OF_THE_SYSTEM = WINDOWS ? /\/s?bin\/[^/]+$|\.exe$/i : /^\/dev\/|\/s?bin\/[^/]+$/;

/** Ends in `>`, but not in that of `<SOURCE_DIR>`. */
const REDIRECTION = /(?<!_DIR)>[\s"']*$/;

/**
 * Reads a `PATCH_COMMAND`. Its key covers its words and the contents of the files that they name. Without
 * `mayBeStored`, even plain patch files are applied in the build's own copy.
 */
export function readPatch(
  commands: Bytes[][],
  folders: Folders,
  context: PopulateContext,
  mayBeStored: boolean,
): Patch {
  const { fs } = context.host;
  const anchored = commands.map((words) => words.map((word) => anchor(word, folders, context)));
  const named = [...new Set(anchored.flatMap((words) => namedPaths(words, context)))].filter(
    (path) => !isWithin(fromSystem(path), folders.binaryDir) || fs.stat(path)?.kind === 'file',
  );
  const textOf = (file: string) => markSourceDir(fs.read(file) ?? '', folders.sourceDir);
  const hashes = named.map((path) =>
    filesAt(path, context).map((file) => [file.slice(path.length), hashOfBytes(textOf(file))]),
  );
  // A named file counts by its name and content, so that other checkouts of the project share the patched tree.
  const portable = (word: string) => named.reduce((text, path) => text.split(path).join(fileName(path)), word);
  const isPatchFile = (word: string) =>
    named.includes(word) && fs.stat(word)?.kind === 'file' && !fs.read(word)?.includes(folders.sourceDir);
  const isStored = mayBeStored && isPurePatch(anchored, isPatchFile);
  return {
    key: `patch ${digest(JSON.stringify([anchored.map((words) => words.map(portable)), hashes]))}`,
    files: named.flatMap((path) => filesAt(path, context)).map((file) => describe(file, context)),
    commands: isStored ? anchored.map((words) => context.host.expose(words).map(toText)) : undefined,
  };
}

/** The words of each patch command, with `LIST_SEPARATOR` replaced by a semicolon. */
export function patchCommandsOf(options: StepOptions): Bytes[][] {
  const separator = options.one('LIST_SEPARATOR');
  return options
    .commands('PATCH_COMMAND')
    .map((words) => words.map((word) => (separator ? word.split(separator).join(';') : word)));
}

/** Makes a word independent of where the source folder is: `../x` becomes absolute, the folder `<SOURCE_DIR>`. */
function anchor(word: Bytes, { sourceDir, binaryDir }: Folders, { host }: PopulateContext): Bytes {
  const outside = word.startsWith('../') ? absolutePath(word, sourceDir) : undefined;
  if (outside !== undefined && !isWithin(outside, sourceDir) && host.fs.stat(outside)) return outside;
  return markSourceDir(word.split('<BINARY_DIR>').join(binaryDir), sourceDir);
}

function markSourceDir(text: string, sourceDir: string): string {
  const [head = '', ...tails] = text.split(sourceDir);
  return head + tails.map((tail) => (/^[\w.-]/.test(tail) ? sourceDir : SOURCE_DIR_MARK) + tail).join('');
}

function namedPaths(words: Bytes[], { host, projectDir, buildDir }: PopulateContext): Bytes[] {
  return words.flatMap((word, index) => {
    const paths = EMBEDDED_PATHS.flatMap((pattern) => word.match(pattern) ?? []);
    return paths.filter((path) => {
      // An output file is no input: it would change the key each time that the command runs.
      const before = [...words.slice(0, index), word.slice(0, word.indexOf(path))].join(' ');
      if (REDIRECTION.test(before)) return false;
      const info = host.fs.stat(path);
      const normal = absolutePath(fromSystem(path), '/');
      const isOwn = isWithin(normal, projectDir) || isWithin(normal, buildDir);
      // A folder that contains the project or its build is only a location, and is not hashed.
      if (info?.kind === 'directory') return isOwn && !isWithin(projectDir, normal) && !isWithin(buildDir, normal);
      const isProgram = (index === 0 || ['&&', '||', '|'].includes(words[index - 1] ?? '')) && path === word;
      return info !== undefined && (isOwn || !(isProgram || OF_THE_SYSTEM.test(normal)));
    });
  });
}

function filesAt(path: Bytes, context: PopulateContext): Bytes[] {
  const { fs } = context.host;
  if (fs.stat(path)?.kind !== 'directory') return [path];
  const names = [...(fs.list(path) ?? [])].filter((name) => name !== '.git').sort();
  const isFolderLink = (child: string) => fs.readLink(child) !== undefined && fs.stat(child)?.kind !== 'file';
  return names
    .map((name) => `${path}/${name}`)
    .flatMap((child) => (isFolderLink(child) ? [] : filesAt(child, context)));
}

/** This goes into the lock, so neither the label nor the hash depends on the project's path or the system. */
function describe(path: Bytes, context: PopulateContext): PatchFile {
  const { host, projectDir, buildDir } = context;
  const text = host.fs.read(path) ?? '';
  const portable = text.split(buildDir).join('<build>').split(projectDir).join('<project>');
  const normal = absolutePath(fromSystem(path), '/');
  const isInProject = isWithin(normal, projectDir) && !isGenerated(normal, context);
  return {
    path: toText(path),
    label: toText(isInProject ? relative(projectDir, normal) : fileName(normal)),
    ...(isGenerated(normal, context) ? { ...patchHash(portable), generated: hashOfBytes(text) } : patchHash(text)),
  };
}
