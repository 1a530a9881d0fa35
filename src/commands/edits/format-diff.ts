import { readFileSync } from 'node:fs';
import { lineEndOf } from '../../sources/patches/fit-line-ends.js';
import { filesIn } from '../../store/compare-files.js';
import { GitCopy } from '../../store/git-copy.js';
import type { Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { withPlainGit } from '../../store/plain-git.js';
import { entryPath, type TreeEntry } from '../../store/scan-tree.js';
import type { Bytes, Text } from '../../support/bytes.js';
import { ProblemError } from '../../support/problem.js';

const MODES = { file: '100644', executable: '100755', link: '120000', folder: '040000' };

/** The edited side: a folder, and what it has. */
interface Side {
  dir: Text;
  files: ReadonlyMap<Bytes, TreeEntry>;
}

/**
 * The differences in `paths`, for `git apply`. A file keeps its line ends, whatever an editor has done to them. Where
 * git has converted them in the checkout, the diff has those of the repository, and so is the same on every system.
 */
export function formatDiff(base: Tree, paths: readonly Bytes[], sideOf: (path: Bytes) => Side): Bytes {
  if (paths.length === 0) return '';
  const old = { dir: base.dir, files: filesIn(manifestOf(base.dir).entries) };
  const converted = new Set(new GitCopy(base.dir).converted());
  const [before, after]: [Bytes[], Bytes[]] = [[], []];
  for (const path of paths) {
    const [was, is] = [old, sideOf(path)].map((side) => read(side, path));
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

function read({ dir, files }: Side, path: Bytes): (TreeEntry & { text: Bytes }) | undefined {
  const entry = files.get(path);
  return (
    entry && { ...entry, text: entry.kind === 'link' ? entry.content : readFileSync(entryPath(dir, path), 'latin1') }
  );
}

/** One file, for `git fast-import`. */
function importLines({ path, kind, text }: TreeEntry & { text: Bytes }, end: string | undefined): Bytes {
  const data = end && kind !== 'link' && !text.includes('\0') ? text.replace(/\r?\n/g, end) : text;
  const quoted = path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  return `M ${MODES[kind]} inline "${quoted}"\ndata ${data.length}\n${data}\n`;
}
