// Some installed files contain the path that the package was built in. These are listed at build time, and corrected in
// each copy. The list is <prefix>/.tsdeps-paths.json, format 1: a `Note`.

import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { copiesFolder, newScratchFolder } from '../../build-folder/provider-answers.js';
import { copyTree } from '../../store/copy-tree.js';
import type { Tree } from '../../store/index.js';
import { manifestOf, writeManifest } from '../../store/manifest.js';
import { holdsCopy, placeCopy } from '../../store/place-copy.js';
import { scanTree } from '../../store/scan-tree.js';
import { type Bytes, type Text, toBytes } from '../../support/bytes.js';
import { discard } from '../../support/owned-files.js';
import { basename, dirname, fromSystem, isWithin, join, relative } from '../../support/path.js';
import { removePath } from '../../support/rename-and-remove.js';
import { signAgain } from './mach-o.js';
import { mentions, movedText, moveInBinary } from './moved-paths.js';

interface Note {
  /** The folders that held the package and its dependencies during the build. In a copy, one folder holds them all. */
  homes: Text[];
  /** Relative to the prefix. */
  texts: Text[];
  binaries: Text[];
  /** Mach-O files. They have a list of their own, since earlier releases would edit them and not sign them again. */
  machO?: Text[];
}

const NOTE = '.tsdeps-paths.json';
/** The variable by which each kind of package file refers to its own folder. */
const OWN_FOLDER: [RegExp, string][] = [
  [/\.cmake$/, `\${CMAKE_CURRENT_LIST_DIR}`],
  [/\.pc$/, `\${pcfiledir}`],
];

/**
 * Makes a new prefix usable from any build folder. In links, .cmake and .pc files, the paths to it and to its
 * dependencies in `packagesDir` become relative. Other files with such paths are listed.
 */
export function relocate(prefix: Text, packagesDir: string): void {
  const homes = [dirname(prefix), packagesDir];
  const files: string[] = [];
  const folders = [prefix];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) folders.push(path);
      else if (entry.isSymbolicLink()) relocateLink(path, homes, prefix);
      else if (entry.isFile() && !relocatePackageFile(path, homes, prefix)) files.push(relative(prefix, path));
    }
  }
  notePaths(prefix, files, homes);
}

function relocateLink(path: string, homes: readonly Text[], prefix: Text): void {
  const target = fromSystem(readlinkSync(path));
  const home = homes.find((one) => isWithin(target, one));
  if (home === undefined) return;
  removePath(path);
  symlinkSync(relative(dirname(path), join(dirname(prefix), relative(home, target))) || '.', path);
}

/** Returns whether it is a package file. */
function relocatePackageFile(path: string, homes: readonly Text[], prefix: Text): boolean {
  const [, ownFolder] = OWN_FOLDER.find(([pattern]) => pattern.test(basename(path))) ?? [];
  if (ownFolder === undefined) return false;
  const toPrefix = `${ownFolder}/${relative(dirname(path), prefix) || '.'}`;
  const text = readFileSync(path, 'latin1');
  const own = movedText(text, [prefix], toPrefix, { isCode: true });
  const moved = movedText(own, homes, `${toPrefix}/..`, { isCode: true });
  if (moved === text) return true;
  // An installed file may be read-only.
  removePath(path);
  writeFileSync(path, moved, 'latin1');
  return true;
}

/** Writes the list of the files in a new prefix that contain one of the `homes`. */
function notePaths(prefix: string, files: readonly string[], homes: string[]): void {
  const note: Note = { homes, texts: [], binaries: [] };
  for (const file of files) {
    const content = readFileSync(join(prefix, file));
    if (!mentions(content, homes)) continue;
    if (!content.includes(0)) note.texts.push(file);
    else if (isEditable(content)) note.binaries.push(file);
    else if (signAgain(content)) note.machO = [...(note.machO ?? []), file];
  }
  if (note.machO || note.texts.length + note.binaries.length > 0)
    writeFileSync(join(prefix, NOTE), JSON.stringify(note));
}

/** Other binaries may have a signature or a checksum, which an edit would break. */
function isEditable(content: Buffer): boolean {
  return ['\x7fELF', '!<ar'].includes(content.toString('latin1', 0, 4)) || isUnsignedPe(content);
}

/** A program or DLL for Windows with no certificate. Windows verifies the checksum only in a driver. */
function isUnsignedPe(content: Buffer): boolean {
  if (content.length < 64 || content.toString('latin1', 0, 2) !== 'MZ') return false;
  const header = content.subarray(content.readUInt32LE(60));
  if (header.length < 176 || header.toString('latin1', 0, 4) !== 'PE\0\0') return false;
  const [is64Bit, isDriver] = [header.readUInt16LE(24) === 0x20b, header.readUInt16LE(92) === 1];
  const certificateSize = header.readUInt32LE(is64Bit ? 172 : 156);
  return !isDriver && certificateSize === 0;
}

/** The listed text files, with the content that they have in a copy at `folder`. */
export function textsWithPaths(tree: Tree, folder: string): [path: Text, content: Bytes][] {
  const { homes = [], texts = [] } = noteOf(tree) ?? {};
  return texts.map((file) => [join(folder, file), movedFile(join(tree.dir, file), homes, dirname(folder))]);
}

/** As `placeCopy`, but corrects the paths in the listed files. */
export function placeBuild(tree: Tree, folder: string, buildDir: string): string | undefined {
  const options = { timestamps: 'now', recordDir: copiesFolder(buildDir) } as const;
  const note = noteOf(tree);
  if (!note) return placeCopy(tree, folder, options).aside;
  const id = `${tree.id} in ${folder}`;
  if (holdsCopy({ ...tree, id }, folder, options.recordDir)) return undefined;
  const scratch = newScratchFolder(buildDir);
  const dir = join(scratch, 'files');
  const home = dirname(folder);
  try {
    mkdirSync(scratch, { recursive: true });
    copyTree(tree.dir, manifestOf(tree.dir), dir, 'now');
    removePath(join(dir, NOTE));
    const write = (file: string, content: string | Buffer) => writeFileSync(join(dir, file), content, 'latin1');
    for (const file of note.texts) write(file, movedFile(join(dir, file), note.homes, home));
    for (const file of note.binaries) write(file, movedBinary(join(dir, file), note.homes, home));
    for (const file of note.machO ?? []) {
      const content = movedBinary(join(dir, file), note.homes, home);
      if (signAgain(content)) write(file, content);
    }
    writeManifest(dir, { entries: scanTree(dir) });
    return placeCopy({ id, dir }, folder, options).aside;
  } finally {
    discard(scratch);
  }
}

function noteOf({ dir }: Tree): Note | undefined {
  if (!existsSync(join(dir, NOTE))) return undefined;
  const note = JSON.parse(readFileSync(join(dir, NOTE), 'utf8')) as Note;
  // A build may come from a team's cache, so its list is trusted only for the build's own regular files.
  const own = new Set(
    manifestOf(dir)
      .entries.filter(({ kind }) => kind !== 'link' && kind !== 'folder')
      .map(({ path }) => path),
  );
  const isOwn = (file: Text) => own.has(toBytes(file));
  const { homes, texts, binaries, machO } = note;
  return { homes, texts: texts.filter(isOwn), binaries: binaries.filter(isOwn), machO: machO?.filter(isOwn) };
}

function movedFile(file: string, homes: readonly Text[], to: Text): Bytes {
  return movedText(readFileSync(file, 'latin1'), homes, to);
}

function movedBinary(file: string, homes: readonly Text[], to: Text): Buffer {
  const content = readFileSync(file);
  moveInBinary(content, homes, to);
  return content;
}
