import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type Bytes, type Text, toText } from '../support/bytes.js';
import { digest } from '../support/digest.js';
import { environmentOf } from '../support/environment.js';
import { gitEnvironment } from '../support/git-environment.js';
import { discard } from '../support/owned-files.js';
import { dirname, join, relative, resolve, WINDOWS } from '../support/path.js';
import { findOnWindows } from '../support/program-call.js';
import { newTemporaryFolder } from '../support/reaper.js';
import type { FileState, TreeEntry } from './scan-tree.js';

const KINDS: Record<string, TreeEntry['kind']> = {
  '100644': 'file',
  '100755': WINDOWS ? 'file' : 'executable',
  '120000': 'link',
};

/** A git checkout in a build folder, which may have the user's branches, stashes and settings. */
export class GitCopy {
  constructor(private readonly dir: string) {}

  head(): string | undefined {
    return ask(this.dir, 'rev-parse', '--verify', '--quiet', 'HEAD');
  }

  /** Whether it was cloned from the same address as the checkout in `stored`. */
  hasRemoteOf(stored: string): boolean {
    const remotesOf = (dir: string) =>
      ask(dir, 'config', '--local', '--get-regexp', '^remote\\..*\\.url$')?.split('\n');
    const own = remotesOf(this.dir) ?? [];
    return remotesOf(stored)?.some((remote) => own.includes(remote)) ?? false;
  }

  /** The files that git tracks, in submodules too. */
  tracked(): Bytes[] {
    return list(this.dir, ['ls-files', '-z', '--recurse-submodules']) ?? [];
  }

  /** Those of the files that have LF in the repository, and CRLF in the checkout. */
  converted(): Bytes[] {
    const lines = list(this.dir, ['ls-files', '-z', '--eol']) ?? [];
    return lines.flatMap((line) => /^i\/lf +w\/(?:crlf|mixed) [^\t]*\t(.*)/s.exec(line)?.[1] ?? []);
  }

  /** A file's content as `HEAD` would check it out. */
  read(path: Bytes): Buffer | undefined {
    return run(this.dir, ['cat-file', '--filters', `HEAD:${toText(path)}`]);
  }

  /**
   * The files as git checked them out, in submodules too. With `rebases`, the user's commits on the branch that
   * `stored` is on count as edits.
   */
  base(found: readonly TreeEntry[], stored: string, rebases: boolean) {
    const branch = rebases ? branchOf(stored) : undefined;
    const fork =
      branch && branch === branchOf(this.dir) ? ask(this.dir, 'merge-base', 'HEAD', '@{upstream}') : undefined;
    const mine = new Map(found.map((entry) => [entry.path, entry]));
    const files = new Map<Bytes, FileState>();
    const texts = new Map<Bytes, Buffer>();
    const add = (prefix: Bytes, commit: string): boolean => {
      const dir = join(this.dir, toText(prefix));
      const listing = list(dir, ['ls-tree', '-r', '-z', commit]);
      const changed = list(dir, ['diff', '--name-only', '-z', '--no-renames', '--ignore-submodules', commit, '--']);
      if (!listing || !changed) return false;
      const edited = new Set(changed);
      return listing.every((line) => {
        const name = line.slice(line.indexOf('\t') + 1);
        const [path, kind] = [prefix + name, KINDS[line.slice(0, 6)]];
        if (!kind) return !mine.has(`${path}/.git`) || add(`${path}/`, 'HEAD');
        const text = edited.has(name) ? run(dir, ['cat-file', '--filters', `${commit}:${toText(name)}`]) : undefined;
        if (text) texts.set(path, text);
        const state = text ? stateOf(kind, text, dir) : mine.get(path);
        if (state) files.set(path, state);
        return text !== undefined || !edited.has(name);
      });
    };
    return add('', fork ?? 'HEAD') ? { files, read: (path: Bytes) => texts.get(path) } : undefined;
  }

  /** Fetches the commits of the checkout in `stored` and of its submodules. No file and no branch changes. */
  takeHistory(stored: string, entries: readonly TreeEntry[]): boolean {
    const options = ['--quiet', '--force', '--update-shallow', '--no-recurse-submodules', '--no-auto-gc'];
    const refs = ['HEAD', 'refs/tags/*:refs/tags/*', 'refs/remotes/*:refs/remotes/*'];
    return repositoriesIn(entries).every((path) => {
      const [from, to] = [join(stored, path), join(this.dir, path)];
      return !existsSync(join(to, '.git')) || run(to, ['fetch', ...options, from, ...refs]) !== undefined;
    });
  }

  /** Moves `HEAD` and the index to those commits, and adds the repositories of new submodules. */
  checkOutHistory(stored: string, entries: readonly TreeEntry[]): void {
    for (const path of repositoriesIn(entries)) {
      const [from, to] = [join(stored, path), join(this.dir, path)];
      if (!existsSync(join(to, '.git'))) this.addSubmodule(stored, path);
      const [commit = '', branch] = [ask(from, 'rev-parse', 'HEAD'), branchOf(from)];
      // A branch that has commits of the user's stays where it is.
      const isKept = (name: string) => ask(to, 'rev-list', '-1', name, `^${commit}`, '--');
      if (branch && !isKept(branch)) {
        ask(to, 'update-ref', branch, commit);
        ask(to, 'symbolic-ref', 'HEAD', branch);
      } else ask(to, 'update-ref', '--create-reflog', '--no-deref', 'HEAD', commit);
      ask(to, 'reset', '--quiet');
    }
  }

  private addSubmodule(stored: Text, path: Text): void {
    const pointer = join(stored, path, '.git');
    const [, gitDir = '.git'] = /^gitdir: (.*)/.exec(readFileSync(pointer, 'utf8')) ?? [];
    mkdirSync(join(this.dir, path), { recursive: true });
    for (const from of [resolve(dirname(pointer), gitDir), pointer])
      cpSync(from, join(this.dir, relative(stored, from)), { recursive: true, force: false });
  }
}

/** The user's `core.excludesFile`, as it applies in `dir`. */
export function userExcludesFile(dir: Text): Text | undefined {
  return output(dir, ['config', '--path', 'core.excludesFile'])?.toString().trim();
}

/** git's three-way merge. Undefined for a conflict, for binary files, and on a machine with no git. */
export function mergeTexts(mine: Buffer, base: Buffer, theirs: Buffer): Buffer | undefined {
  const dir = newTemporaryFolder();
  try {
    for (const [name, text] of Object.entries({ mine, base, theirs })) writeFileSync(join(dir, name), text);
    return output(dir, ['merge-file', '--stdout', 'mine', 'base', 'theirs']);
  } finally {
    discard(dir);
  }
}

/**
 * git's index has the inodes and times of the stored files. Until it is refreshed, `git diff-index` reports every
 * copied file as changed and `git apply --index` refuses them. Failure is ignored: without git, the index is unused.
 */
export function refreshGitIndexes(root: string, entries: readonly TreeEntry[]): void {
  for (const path of repositoriesIn(entries))
    run(join(root, path), ['update-index', '-q', '--ignore-submodules', '--refresh']);
}

/** With `core.symlinks` off, as is usual on Windows, a link is checked out as a file that holds its target. */
function stateOf(kind: TreeEntry['kind'], text: Buffer, dir: string): FileState {
  if (kind !== 'link') return { kind, content: digest(text) };
  const hasLinks = ask(dir, 'config', '--bool', 'core.symlinks') !== 'false';
  return hasLinks ? { kind, content: text.toString('latin1') } : stateOf('file', text, dir);
}

/** The folders of the checkout and of its submodules, outermost first. */
function repositoriesIn(entries: readonly TreeEntry[]): Text[] {
  return entries.flatMap(({ path }) => (path === '.git' || path.endsWith('/.git') ? dirname(toText(path)) : []));
}

function branchOf(dir: string): string | undefined {
  return ask(dir, 'symbolic-ref', '--quiet', 'HEAD');
}

function list(dir: string, args: Text[]): Bytes[] | undefined {
  return run(dir, args)?.toString('latin1').split('\0').slice(0, -1);
}

function ask(dir: string, ...args: string[]): string | undefined {
  return run(dir, args)?.toString().trim();
}

/** Runs git on `dir/.git`, never on a repository above `dir`. */
function run(dir: Text, args: Text[]): Buffer | undefined {
  return output(dir, ['--git-dir=.git', ...args]);
}

function output(cwd: string, args: string[]): Buffer | undefined {
  const options = { cwd, env: gitEnvironment(environmentOf()), maxBuffer: 2 ** 31, windowsHide: true };
  // Windows would run a git.exe that lies in the dependency's own folder.
  const git = WINDOWS ? findOnWindows('git', options) : 'git';
  if (git === undefined) return undefined;
  const { status, stdout } = spawnSync(git, args, { ...options, stdio: ['ignore', 'pipe', 'ignore'] });
  return status === 0 ? stdout : undefined;
}
