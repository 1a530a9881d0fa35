// Decides when a new pin replaces an old one, for external projects, nested CMakes and git commands. Their declarations
// cannot be parsed: one may be in a CMakeLists.txt.in. So an entry lists the files that contain its tag, hash or address
// as text, and is replaced once none of them does.
import { readdirSync } from 'node:fs';
import { parentPath } from '../../language/paths.js';
import type { LockEntry } from '../../lock/index.js';
import { type Bytes, type Text, toBytes, toNativePath } from '../../support/bytes.js';
import { escapeRegex } from '../../support/quote.js';
import { unlessRefused } from '../../support/system-error.js';
import { filesOf, type ProjectText } from './project-text.js';

/** For a submodule that a git command checks out, the dependency that has it. No file names its commit. */
export function parentOf({ via, name }: LockEntry): Text | undefined {
  return via === 'git' && name.includes('/') ? name.split('/')[0] : undefined;
}

/** The files that contain the entry's hash, version, tag or address. */
export function filesThatWrite(entry: LockEntry, labels: readonly Text[], text: ProjectText): Text[] {
  const pattern = patternOf(entry);
  return [...new Set(labels)].filter((label) => pattern.test(text.read(label) ?? ''));
}

/** Whether the entry's files no longer name it. False if it has none, as with `-D`, or they cannot be read. */
export function isNoLongerWritten(entry: LockEntry, text: ProjectText): boolean {
  const noted = filesOf(entry);
  const canTell = noted.length > 0 && noted.every((label) => text.pathOf(label) !== undefined);
  return canTell && filesThatWrite(entry, noted, text).length === 0;
}

/** The templates beside these files, such as CMakeLists.txt.in, from which a script may write a nested project. */
export function templatesBeside(files: readonly Bytes[]): Bytes[] {
  return [...new Set(files.map(parentPath))].flatMap((folder) => {
    const names = unlessRefused(() => readdirSync(toNativePath(folder), 'latin1')) ?? [];
    return names.filter((name) => /(?:\.cmake|\.txt)\.in$/.test(name)).map((name) => `${folder}/${name}`);
  });
}

/** Matches only the hash or version, if there is one, since a script often writes `v${VERSION}` for `v1.2`. */
function patternOf({ pin }: LockEntry): RegExp {
  const whole =
    'urls' in pin ? (pin.hash?.value ?? pin.urls[0] ?? '') : pin.ref && pin.ref !== 'HEAD' ? pin.ref : pin.url;
  const mark = whole.match(/[a-f\d]{40,}|\d+(?:\.\d+)+(?!.*\/)/i)?.[0] ?? whole.replace(/.*\/(?=.)/, '');
  return new RegExp(`(?<![\\d.])${escapeRegex(toBytes(mark))}(?!\\d|\\.\\d)`, 'i');
}
