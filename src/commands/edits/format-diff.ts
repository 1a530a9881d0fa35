import { readFileSync } from 'node:fs';
import { lineEndOf } from '../../sources/patches/fit-line-ends.js';
import { GIT_MODES, type Kinds } from '../../sources/patches/patch-kinds.js';
import { filesIn } from '../../store/compare-files.js';
import { GitCopy } from '../../store/git-copy.js';
import type { Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { withPlainGit } from '../../store/plain-git.js';
import { entryPath, type TreeEntry } from '../../store/scan-tree.js';
import type { Bytes, Text } from '../../support/bytes.js';
import { ProblemError } from '../../support/problem.js';
import type { HiddenKinds } from './hidden-kinds.js';

/** The edited side: a folder, and what it has. */
interface Side {
  dir: Text;
  files: ReadonlyMap<Bytes, TreeEntry>;
}

/**
 * The differences in `paths`, for `git apply`. A file keeps its line ends, whatever an editor has done to them. Where
 * git has converted them in the checkout, the diff has those of the repository, and so is the same on every system.
 */
export function formatDiff(
  base: Tree,
  paths: readonly Bytes[],
  sideOf: (path: Bytes) => Side,
  kinds: HiddenKinds,
): Bytes {
  if (paths.length === 0) return '';
  const old = { dir: base.dir, files: filesIn(manifestOf(base.dir).entries) };
  const converted = new Set(new GitCopy(base.dir).converted());
  const [before, after]: [Bytes[], Bytes[]] = [[], []];
  for (const path of paths) {
    const [was, is] = [read(old, path, kinds.before), read(sideOf(path), path, kinds.after)];
    const end = converted.has(path) ? '\n' : was && lineEndOf(was.text);
    if (was) before.push(importLines(was, end));
    if (is) after.push(importLines(is, end));
  }
  const commit = (name: string, files: Bytes[]) =>
    `commit refs/heads/${name}\ncommitter tsdeps <> 0 +0000\ndata 0\n${files.join('')}\n`;
  return withPlainGit(base.dir, (git) => {
    const imported = git(['fast-import', '--quiet'], commit('old', before) + commit('new', after));
    const args = ['diff-tree', '-p', '--binary', '--no-renames', 'refs/heads/old', 'refs/heads/new', '--'];
    const { status, stdout, stderr } = imported.status === 0 ? git(args) : imported;
    if (status === 0) return stdout;
    const message = `git could not compare the files: ${stderr.trim()}`;
    throw new ProblemError({ code: 'patch-failed', message, hint: 'Rename or remove the file that it names.' });
  });
}

function read({ dir, files }: Side, path: Bytes, hidden: Kinds): (TreeEntry & { text: Bytes }) | undefined {
  const entry = files.get(path);
  if (!entry) return undefined;
  if (entry.kind === 'link') return { ...entry, text: entry.content };
  const text = readFileSync(entryPath(dir, path), 'latin1');
  const kind = hidden.get(path) ?? entry.kind;
  // The user has put content where the file had the link's target.
  return { ...entry, text, kind: kind === 'link' && /^$|[\n\0]/.test(text) ? 'file' : kind };
}

/** One file, for `git fast-import`. */
function importLines({ path, kind, text }: TreeEntry & { text: Bytes }, end: string | undefined): Bytes {
  const data = end && kind !== 'link' && !text.includes('\0') ? text.replace(/\r?\n/g, end) : text;
  const quoted = path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  return `M ${GIT_MODES[kind]} inline "${quoted}"\ndata ${data.length}\n${data}\n`;
}
