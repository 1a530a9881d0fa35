import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import type { LockEntry } from '../../lock/lockfile.js';
import { decodeText } from '../../support/decode-text.js';
import { JsonDocument } from '../../support/json/json-document.js';
import type { Location } from '../../support/problem.js';
import type { LockRun } from '../lock-run.js';
import type { Passage } from '../pins/data-files.js';
import { declaringText } from '../pins/declaring-text.js';
import { isPackage } from '../pins/is-package.js';
import { filesOf } from '../pins/project-text.js';
import { type SpellingCall, spellingOf } from '../pins/spelling.js';
import { callsThatFit } from '../pins/still-declared.js';
import { wordsOf } from '../pins/words.js';

/** What spells most of the ref: the declaration, the `set()` of its version, or a line of a data file. */
export async function placeOf(entry: LockEntry, ref: string, run: LockRun): Promise<Partial<Location>> {
  if (isPackage(entry, run)) return placeInSettings(entry.name, run);
  const files = filesOf(entry);
  const text = await declaringText([entry], run);
  const siblings = run.lock.filter(({ name }) => name === entry.name);
  const spelling = spellingOf(entry, text.callsFor(entry, files, []), text);
  const data = spelling.data.map((passage) => ({ ...passage, line: lineOf(passage, entry.name, ref) }));
  const calls = [...callsThatFit(entry, siblings, spelling.calls), ...data];
  const spelled = ({ words }: SpellingCall) => lengthSpelled(ref, words);
  // Of two that spell as much, the one that says less is the `set()`. With none, the declaration is the place.
  const [best] = calls.filter(spelled).sort((a, b) => spelled(b) - spelled(a) || a.words.size - b.words.size);
  const call = best ?? calls[0];
  return call ? { file: text.labelOf(call.file), line: call.line } : { file: files[0] };
}

function lengthSpelled(ref: string, words: ReadonlySet<string>): number {
  return [...wordsOf([ref])].filter((word) => words.has(word)).join('').length;
}

/** Of the lines that spell most of the ref, the first from where the name stands. */
function lineOf({ content }: Passage, name: string, ref: string): number {
  const lines = content.toLowerCase().split('\n');
  const lengths = lines.map((line) => lengthSpelled(ref, wordsOf([line])));
  const most = lengths.reduce((a, b) => Math.max(a, b));
  const start = lines.findIndex((line) => line.includes(name.toLowerCase()));
  return lengths.indexOf(most, Math.max(start, 0)) + 1 || lengths.indexOf(most) + 1;
}

/** A package that only a registry names has no place. */
function placeInSettings(name: string, { settings, sourceDir }: LockRun): Partial<Location> {
  for (const { file, dir, packages = {} } of settings) {
    const key = Object.keys(packages).find((one) => one.toLowerCase() === name.toLowerCase());
    if (key === undefined) continue;
    const document = new JsonDocument(decodeText(readFileSync(file)), (cause) => new Error(cause));
    return { file: dir === sourceDir ? relative(dir, file) : file, line: document.lineOf(['packages', key]) };
  }
  return {};
}
