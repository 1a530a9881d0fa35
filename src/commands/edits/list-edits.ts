import { existsSync, readFileSync } from 'node:fs';
import { changedPaths, filesIn } from '../../store/compare-files.js';
import { GitCopy, userExcludesFile } from '../../store/git-copy.js';
import { withPlainGit } from '../../store/plain-git.js';
import { entryPath, scanTree, type TreeEntry } from '../../store/scan-tree.js';
import { type Bytes, hashOfBytes, type Text } from '../../support/bytes.js';
import { join } from '../../support/path.js';
import { generatedFiles } from './generated-files.js';

export interface Edits {
  /** What the folder has. */
  found: Map<Bytes, TreeEntry>;
  edited: Bytes[];
  /** The paths that differ, and do not count as edits. */
  skipped: { path: Bytes; reason: 'ignored' | 'generated' | 'line-ends' }[];
}

/** How the folder `dir` differs from `base`. */
export function listEdits(dir: Text, base: readonly TreeEntry[]): Edits {
  const [known, found] = [filesIn(base), filesIn(scanTree(dir, base))];
  const changed = changedPaths(known, found);
  if (changed.length === 0) return { found, edited: [], skipped: [] };
  const added = changed.filter((path) => !known.has(path));
  const ignored = ignoredAmong(added, dir);
  const rest = changed.filter((path) => !ignored.has(path));
  const generated = new Set(generatedFiles(dir, rest, [...found.keys()]));
  const reasonOf = (path: Bytes) => {
    if (ignored.has(path)) return 'ignored';
    if (generated.has(path)) return 'generated';
    return hasOnlyOtherLineEnds(dir, known.get(path), found.get(path)) ? 'line-ends' : undefined;
  };
  const edits: Edits = { found, edited: [], skipped: [] };
  for (const path of changed) {
    const reason = reasonOf(path);
    if (reason) edits.skipped.push({ path, reason });
    else edits.edited.push(path);
  }
  return edits;
}

/** By the source's .gitignore files, also in an archive, and by the user's. A file that `git add` has taken counts. */
function ignoredAmong(added: readonly Bytes[], dir: Text): Set<Bytes> {
  if (added.length === 0) return new Set();
  const input = added.map((path) => `./${path}\0`).join('');
  const ignored = withPlainGit(dir, (git) =>
    [userExcludesFile(dir), ...[join(dir, '.git/info/exclude')].filter(existsSync)].flatMap((file) => {
      const setting = file ? ['-c', `core.excludesFile=${file}`] : [];
      return git([...setting, 'check-ignore', '--no-index', '--stdin', '-z'], input).stdout.split('\0');
    }),
  );
  const tracked = new Set(new GitCopy(dir).tracked());
  return new Set(ignored.map((path) => path.slice(2)).filter((path) => !tracked.has(path)));
}

function hasOnlyOtherLineEnds(dir: Text, was: TreeEntry | undefined, is: TreeEntry | undefined): boolean {
  if (!was || !is || was.kind !== is.kind || is.kind === 'link') return false;
  const text = readFileSync(entryPath(dir, is.path), 'latin1');
  return !text.includes('\0') && ['\n', '\r\n'].some((end) => hashOfBytes(text.replace(/\r?\n/g, end)) === was.content);
}
