import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { digest, digestFile } from '../support/digest.js';
import { gitEnvironment } from '../support/git-environment.js';
import { changedInUse, type Manifest } from './manifest.js';
import { entryPath, stampOf, type TreeEntry } from './scan-tree.js';

/** `archive` keeps the times that an archive gave its files; `now` is the time of the copy. */
export type Timestamps = 'archive' | 'now';

/** Below this size, reading and writing a file is quicker than asking for a reflink. */
const REFLINK_BYTES = 32 * 1024;
const buffer = Buffer.allocUnsafeSlow(REFLINK_BYTES);

/** Makes the new folder `to` a writable copy of the stored tree in `from`. It fails if a file has changed there. */
export function copyTree(from: string, manifest: Manifest, to: string, timestamps: Timestamps): void {
  // One time for all, so that no file looks out of date against another.
  const now = Date.now();
  const timeOf = ({ time = now }: TreeEntry) => new Date(timestamps === 'archive' ? time : now);
  fs.mkdirSync(to);
  for (const entry of manifest.entries) {
    const target = entryPath(to, entry.path);
    if (entry.kind === 'folder') fs.mkdirSync(target);
    else if (entry.kind === 'link') fs.symlinkSync(Buffer.from(entry.content, 'latin1'), target);
    else {
      const copy = entry.size < REFLINK_BYTES ? copySmallFile : cloneFile;
      if (!copy(entryPath(from, entry.path), target, entry, timeOf(entry))) throw changedInUse(from);
    }
  }
  for (const entry of manifest.entries) {
    if (entry.kind === 'folder' || entry.kind === 'link')
      fs.lutimesSync(entryPath(to, entry.path), timeOf(entry), timeOf(entry));
  }
  if (manifest.checkout) refreshGitIndexes(to, manifest.entries);
}

/** Returns whether the file was as its entry says. */
function copySmallFile(source: fs.PathLike, target: fs.PathLike, entry: TreeEntry, time: Date): boolean {
  const content = withFile(fs.openSync(source, 'r'), (file) =>
    buffer.subarray(0, fs.readSync(file, buffer, 0, REFLINK_BYTES, 0)),
  );
  withFile(fs.openSync(target, 'wx', entry.kind === 'executable' ? 0o777 : 0o666), (file) => {
    for (let done = 0; done < content.length; ) done += fs.writeSync(file, content, done, content.length - done);
    fs.futimesSync(file, time, time);
  });
  return digest(content) === entry.content;
}

function cloneFile(source: fs.PathLike, target: fs.PathLike, entry: TreeEntry, time: Date): boolean {
  fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL);
  const stats = fs.statSync(source);
  fs.chmodSync(target, stats.mode | 0o200);
  fs.utimesSync(target, time, time);
  return (entry.stamp !== undefined && stampOf(stats) === entry.stamp) || digestFile(target) === entry.content;
}

function withFile<Result>(file: number, use: (file: number) => Result): Result {
  try {
    return use(file);
  } finally {
    fs.closeSync(file);
  }
}

let gitEnv: NodeJS.ProcessEnv | undefined;

/**
 * git's index remembers the status of the stored files. Until it has seen the copies, `git diff-index` calls them all
 * changed and `git apply --index` refuses them. A machine without git has no use for the index, so failure is ignored.
 */
function refreshGitIndexes(root: string, entries: readonly TreeEntry[]): void {
  gitEnv ??= gitEnvironment(process.env);
  for (const { path } of entries) {
    if (path !== '.git' && !path.endsWith('/.git')) continue;
    spawnSync('git', ['--git-dir=.git', 'update-index', '-q', '--ignore-submodules', '--refresh'], {
      cwd: join(root, dirname(Buffer.from(path, 'latin1').toString())),
      env: gitEnv,
      stdio: 'ignore',
    });
  }
}
