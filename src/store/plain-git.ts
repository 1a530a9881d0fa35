import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import type { Bytes, Text } from '../support/bytes.js';
import { environmentOf } from '../support/environment.js';
import { GIT_NULL_FILE, gitEnvironment } from '../support/git-environment.js';
import { discard } from '../support/owned-files.js';
import { join, WINDOWS } from '../support/path.js';
import { ProblemError } from '../support/problem.js';
import { findOnWindows } from '../support/program-call.js';
import { newTemporaryFolder } from '../support/reaper.js';

/** Runs git, with `input` on its standard input. */
export type PlainGit = (args: Text[], input?: Bytes) => { status: number | null; stdout: Bytes; stderr: Text };

const FILES = {
  HEAD: 'ref: refs/heads/main\n',
  config: `[core]\nfileMode = ${!WINDOWS}\nsymlinks = ${!WINDOWS}\n`,
  'info/attributes': '* -text -eol -filter -ident -working-tree-encoding !diff\n',
};

/**
 * Gives `work` a git that takes the files in `dir` byte for byte. It has an empty repository of its own, and reads
 * neither the user's settings nor any repository in or above `dir`.
 */
export function withPlainGit<Result>(dir: Text, work: (git: PlainGit) => Result): Result {
  const gitDir = newTemporaryFolder();
  const env = {
    ...gitEnvironment({ ...environmentOf(), GIT_CONFIG_PARAMETERS: undefined }),
    GIT_CONFIG_COUNT: undefined,
    GIT_DIFF_OPTS: undefined,
    GIT_CONFIG_GLOBAL: GIT_NULL_FILE,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_DIR: gitDir,
    GIT_WORK_TREE: '.',
  };
  const options = { cwd: dir, env, maxBuffer: 2 ** 31, windowsHide: true };
  try {
    for (const folder of ['objects', 'refs', 'info']) mkdirSync(join(gitDir, folder));
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(gitDir, name), text);
    const program = WINDOWS ? findOnWindows('git', options) : 'git';
    return work((args, input = '') => {
      const result = program
        ? spawnSync(program, args, { ...options, input: Buffer.from(input, 'latin1') })
        : undefined;
      if (!result?.stdout) {
        const message = 'Could not run git, which makes and applies patches.';
        throw new ProblemError({ code: 'program-missing', message, hint: 'Install git and put it on PATH.' });
      }
      return { status: result.status, stdout: result.stdout.toString('latin1'), stderr: result.stderr.toString() };
    });
  } finally {
    discard(gitDir);
  }
}
