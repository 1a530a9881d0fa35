// src/evaluation/pins: which pins a run keeps and which it replaces. One lock serves all options and platforms, so an
// unused pin normally stays. `reachOf` records in each entry the files that declare it. `mergePins` drops an old pin
// only if the run used a new one of that name, and those files can no longer ask for the old one (`isRuledOut`).
// A file is recorded only if it passes that test at the time. So however little of CMake's language the test
// understands, only an edit can drop a pin. The pins of child processes have a simpler test (written-pins.ts).

import { isForChildProcess, type LockEntry, TOP_FILE } from '../../lock/index.js';
import { savedPins, withSavedPins } from '../../lock/patch-hash.js';
import { entryKey } from '../../lock/recorded-source.js';
import { type ChildReport, OWN_PROCESS } from '../../sources/top-project.js';
import type { Bytes, Text } from '../../support/bytes.js';
import { posix } from '../../support/path.js';
import type { LockOwner } from './current-patches.js';
import { declarationsOf, isRuledOut, mayDeclare } from './declarations.js';
import { requestsFor, SETTINGS_FILE } from './package-requests.js';
import { filesOf, ownerOf, ProjectText, type TextSources, type WrittenCall, wordsOf } from './project-text.js';
import { filesThatWrite, templatesBeside } from './written-pins.js';

/** What one configuration asked for. */
export interface Requests extends TextSources {
  uses: readonly PinUse[];
  filesRead: readonly Bytes[];
  /** The external projects among `folders`. */
  owners?: readonly Text[];
}

export interface PinUse {
  entry: LockEntry;
  /** The files of each call stack that asked for it, outermost first. The effective declaration comes first. */
  stacks: readonly (readonly Bytes[])[];
  /** It is a package from source, for `find_package`. */
  isPackage?: boolean;
  /** The dependencies that asked for it and that the stacks do not show, such as packages from source. */
  askers?: readonly string[];
}

/** What one configuration reached: the pins that it uses, and the labels of the files that it read. */
export interface Reach {
  entries: LockEntry[];
  text: ProjectText;
  filesRead: Text[];
  /** Absent for the report of a child process. */
  project?: LockOwner;
}

/** Adds `declaredIn`, `indirect` and `dependencies` to a configuration's lock entries. `lock` is the old lock. */
export function reachOf(requests: Requests, lock: readonly LockEntry[]): Reach {
  const names = new Set(requests.uses.map(({ entry }) => entry.name));
  const text = new ProjectText(requests, new Set([...names, ...(requests.owners ?? [])]));
  const filesRead = requests.filesRead.flatMap((path) => text.labelOf(path) ?? []);
  let templates: Text[] | undefined;
  const ownerAt = (path = '') => ownerOf(text.labelOf(path));
  const askersOf = (name: string) =>
    requests.uses
      .filter(({ entry }) => entry.name === name)
      .flatMap(({ stacks, askers = [] }) => {
        const all = [...askers, ...stacks.map((stack) => ownerAt(stack.findLast((file) => file.endsWith(TOP_FILE))))];
        return all.length > 0 ? all : [undefined];
      });
  const askers = [...names].map((name) => ({ name, by: askersOf(name) }));
  const entries = requests.uses.map(({ entry, stacks, isPackage }): LockEntry => {
    const owners = [undefined, ...(stacks[0] ?? []).map(ownerAt)];
    const known = lock.find((old) => entryKey(withSavedPins(old, savedPins(entry))) === entryKey(entry));
    const ownFiles = filesRead.filter((label) => owners.includes(ownerOf(label)));
    if (isForChildProcess(entry)) {
      templates ??= templatesBeside(requests.filesRead).flatMap((path) => text.labelOf(path) ?? []);
      const labels = [...filesRead, ...templates];
      const isIndirect = entry.inside !== undefined && !entry.inside.startsWith(OWN_PROCESS);
      return { ...entry, declaredIn: filesThatWrite(entry, labels, text), indirect: isIndirect || undefined };
    }
    const files = isPackage ? askingFiles(entry, known, filesRead, text) : declaringFiles(entry, known, ownFiles, text);
    return {
      ...entry,
      declaredIn: files,
      given: known?.given,
      indirect: askersOf(entry.name).every((asker) => asker !== undefined && names.has(asker)) || undefined,
      dependencies: askers.filter(({ name, by }) => name !== entry.name && by.includes(entry.name)).map((a) => a.name),
    };
  });
  return { entries, text, filesRead };
}

/** Adds what child processes have asked for. */
export function withReports(requests: Requests, reports: readonly ChildReport[]): Requests {
  const owners = reports.flatMap(({ owner }) => (owner ? [owner] : []));
  return {
    ...requests,
    uses: [...requests.uses, ...reports.flatMap(({ entries }) => entries.map((entry) => ({ entry, stacks: [] })))],
    filesRead: [...requests.filesRead, ...reports.flatMap(({ filesRead }) => filesRead)],
    folders: new Map([...(requests.folders ?? []), ...owners]),
    owners: owners.map(([name]) => name),
  };
}

/** The files that declare the entry or set its variables. None are added if `isRuledOut` would reject it by them. */
function declaringFiles(entry: LockEntry, known: LockEntry | undefined, files: string[], text: ProjectText): string[] {
  const { name, pin } = entry;
  const written = writtenNames(text.callsIn(files));
  // A script that writes a nested project names a CMakeLists.txt too.
  const isWritten = (label: string) => label !== TOP_FILE && written.has(posix.basename(label));
  const declarations = declarationsOf(
    entry,
    files.filter((label) => !isWritten(label)),
    text,
  ).filter((one) => mayDeclare(one, entry));
  const words = wordsOf([name, ...('urls' in pin ? [...pin.urls, pin.hash?.value] : [pin.url, pin.ref])]);
  const declared = wordsOf(declarations.flatMap(({ call }) => call.args));
  const open = words.filter((word) => !declared.includes(word));
  const isOtherAddress = (arg: string) => arg.includes('://') && wordsOf([arg]).some((word) => !words.includes(word));
  const setsWord = ({ name, args }: WrittenCall) =>
    !args.some(isOtherAddress) && wordsOf(args.slice(name === 'set' ? 1 : 0)).some((word) => open.includes(word));
  const mentioning = declarations
    .flatMap(({ call, setters }) => [
      ...(wordsOf(call.args).some((word) => words.includes(word)) ? [call] : []),
      ...setters.filter(setsWord),
    ])
    .map(({ label }) => label);
  // To keep diffs small, `declaredIn` changes only when a further file contains a part of the name, URL or ref.
  const earlier = known ? filesOf(known) : [];
  const isNoted = (label: string) => earlier.some((other) => text.pathOf(other) === text.pathOf(label));
  if (earlier.length > 0 && mentioning.every(isNoted)) return earlier;
  const noted = [...mentioning, ...declarations.flatMap(({ constants }) => constants.map(({ label }) => label))];
  return entry.patches?.some(({ file, saved }) => !saved && isWritten(file)) || isRuledOut(entry, noted, text)
    ? earlier
    : [...earlier, ...noted];
}

/** The files that the project generates, as in an in-source build. They can change with no edit. */
function writtenNames(calls: readonly WrittenCall[]): Set<string> {
  const writes = ({ name, args: [action = ''] }: WrittenCall) =>
    name === 'configure_file' || (name === 'file' && /^(?:WRITE|APPEND|CONFIGURE|COPY_FILE)$/.test(action));
  return new Set(calls.filter(writes).flatMap(({ args }) => args.slice(1, 3).map((arg) => posix.basename(arg))));
}

function askingFiles(entry: LockEntry, known: LockEntry | undefined, files: string[], text: ProjectText): string[] {
  const earlier = known && filesOf(known).length > 0 ? filesOf(known) : [SETTINGS_FILE];
  const asking = requestsFor(entry, text.callsIn(files)).map(({ label }) => label);
  return earlier.includes(SETTINGS_FILE) ? [...earlier, ...asking] : earlier;
}
