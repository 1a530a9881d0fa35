// src/lock: tsdeps.lock, and the types that describe a source. Entry points: `readLockfile` and `writeLockfile`.
// A `Source` is what a project declares, a `Pin` adds its exact content (source.ts), and a `LockEntry` is a named pin.
// branch-address.ts recognises a URL that follows a branch, and download-addresses.ts gives that of the pinned commit.
// A new field of a source goes in source.ts, recorded-source.ts and lock-schema.ts.
//
// Format 1: { "version": 1, "sources": [entry, …] }, as UTF-8 JSON with one value on a line. An entry is flat: its
// name, declaration, exact content, patches and notes. lock-schema.ts lists the keys. Entries are ordered by name and
// then by their text, so the same pins give the same bytes everywhere.
// Format 2 adds the keys in `FORMAT_2_KEYS`, and `saved` in a patch. A lock that has none of them is written as format 1.

import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import type { Text } from '../support/bytes.js';
import { decodeUnicode } from '../support/decode-text.js';
import { conflictLine, JsonDocument, type Refuse } from '../support/json/json-document.js';
import { ProblemError } from '../support/problem.js';
import { asFileProblem, errorCode, errorMessage } from '../support/system-error.js';
import { writeAtomically } from '../support/write-atomically.js';
import { LOCK_VERSION, lockSchema } from './lock-schema.js';
import { type Recipe, recordedRecipe } from './recipe.js';
import { recordedPin } from './recorded-source.js';
import type { Pin } from './source.js';

export const LOCKFILE = 'tsdeps.lock';

/** The default of `declaredIn`. */
export const TOP_FILE = 'CMakeLists.txt';

const FORMAT_2_KEYS = ['via', 'inside', 'branch'];

export interface LockEntry {
  name: Text;
  /** What downloads it, unless that is FetchContent or `file(DOWNLOAD)`. `git` is a git command in a process. */
  via?: 'ExternalProject' | 'git';
  /**
   * The nested CMake that asks for it, as a path from the outermost: `llvm/runtimes` for an external project of an
   * external project. A CMake that a script starts itself is called `execute_process`.
   */
  inside?: Text;
  /** The version that was chosen, for the source of a `find_package`. */
  version?: Text;
  pin: Pin;
  /** How to build that version, according to its registry. */
  recipe?: Recipe;
  /** A `saved` one is from "patches" in tsdeps.json, and not from the declaration. Those come last. */
  patches?: { file: Text; sha256: Text; saved?: true }[];
  /** The files that contain the source's URL or tag; possibly none. A dependency's file is written `name:path`. */
  declaredIn?: Text[];
  /** Parts of the source that came from outside those files. Older lockfiles have it: it is kept, but never added. */
  given?: Text[];
  /** Only other dependencies ask for it. */
  indirect?: true;
  /** The names of the entries that it asked for. */
  dependencies?: Text[];
}

/** The entries of a lockfile, or `undefined` when there is no such file. */
export function readLockfile(path: Text): LockEntry[] | undefined {
  const bytes = read(path);
  if (bytes === undefined) return undefined;
  const refuse: Refuse = (cause, line) => broken(path, cause, line);
  const text = decodeUnicode(bytes, refuse);
  refuseConflict(text, path);
  const document = new JsonDocument(text, refuse);
  refuseNewerFormat(document.value, path);
  return document.as(lockSchema).sources.map((flat) => {
    const { name, via, inside, version, recipe, patches, declaredIn, given, indirect, dependencies, ...pin } = flat;
    return { name, via, inside, version, pin, recipe, patches, declaredIn, given, indirect, dependencies };
  });
}

/** Returns whether it wrote. A file with the same entries is left alone, whatever its encoding or formatting. */
export function writeLockfile(path: Text, entries: readonly LockEntry[]): boolean {
  const text = formatLockfile(entries);
  const old = readLockfile(path);
  if (old && formatLockfile(old) === text) return false;
  try {
    writeAtomically(path, text, { flush: true });
  } catch (error) {
    const hint = 'Make its folder writable, or commit a complete lockfile and pass --locked.';
    throw asFileProblem(error, 'lockfile-unwritable', `Could not write ${path}`, hint);
  }
  return true;
}

/** Whether a child process gets this source: a step of an external project, a nested CMake or a git command. */
export function isForChildProcess({ via, inside }: LockEntry): boolean {
  return via !== undefined || inside !== undefined;
}

/** The text of a lockfile. */
export function formatLockfile(entries: readonly LockEntry[]): string {
  const byOrder = new Map<string, Record<string, unknown>>();
  for (const entry of entries) {
    const { name, via, inside, version, pin, recipe, patches = [], declaredIn = [TOP_FILE] } = entry;
    const isOnlyInTopFile = declaredIn.length > 0 && declaredIn.every((file) => file === TOP_FILE);
    const flat = {
      name,
      via,
      inside,
      version,
      ...recordedPin(pin),
      recipe: recipe && recordedRecipe(recipe),
      ...(patches.length > 0 && { patches: patches.map(({ file, sha256, saved }) => ({ file, sha256, saved })) }),
      declaredIn: isOnlyInTopFile ? undefined : (sortedSet(declaredIn) ?? []),
      given: sortedSet(entry.given),
      indirect: entry.indirect,
      dependencies: sortedSet(entry.dependencies),
    };
    byOrder.set(`${name.toLowerCase()}\0${JSON.stringify(flat)}`, flat);
  }
  const sources = [...byOrder.keys()].sort().map((key) => byOrder.get(key));
  const isFormat2 =
    sources.some((flat) => FORMAT_2_KEYS.some((key) => flat?.[key] !== undefined)) ||
    entries.some(({ patches }) => patches?.some(({ saved }) => saved));
  return `${JSON.stringify({ version: isFormat2 ? LOCK_VERSION : 1, sources }, null, 2)}\n`;
}

function sortedSet(texts: readonly string[] = []): string[] | undefined {
  return texts.length > 0 ? [...new Set(texts)].sort() : undefined;
}

function read(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new ProblemError({
      code: 'lockfile-unreadable',
      message: `Could not read the lockfile ${path}: ${errorMessage(error)}`,
      hint: 'Check that it is a file, and give your user permission to read it.',
    });
  }
}

function refuseConflict(text: string, file: string): void {
  const line = conflictLine(text);
  if (line === undefined) return;
  throw new ProblemError({
    code: 'lockfile-conflict',
    message: `The lockfile ${file} has merge conflict markers.`,
    hint: 'Take one side (`git checkout --ours tsdeps.lock`), then run `tsdeps resolve` to pin what the other added.',
    file,
    line,
  });
}

function refuseNewerFormat(json: unknown, file: string): void {
  if (!v.is(v.object({ version: v.number() }), json) || json.version <= LOCK_VERSION) return;
  throw new ProblemError({
    code: 'lockfile-too-new',
    message: `The lockfile ${file} has format version ${json.version}, newer than the ${LOCK_VERSION} that this tsdeps reads.`,
    hint: 'Upgrade tsdeps.',
    file,
  });
}

function broken(file: string, cause: string, line?: number): ProblemError {
  return new ProblemError({
    code: 'lockfile-broken',
    message: `The lockfile ${file} is broken: ${cause}.`,
    hint: 'Restore it from version control (`git checkout -- tsdeps.lock`), or undo your edit. As a last resort, delete it and run `tsdeps resolve` to pin everything afresh.',
    file,
    ...(line !== undefined && { line }),
  });
}
