import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { filesIn } from '../../src/store/compare-files.js';
import { writeManifest } from '../../src/store/manifest.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { asPlatform } from '../support/as-platform.js';
import { contentsOf } from '../support/edits.js';
import { tempDir, writeFiles } from '../support/files.js';
import { git } from '../support/repository.js';

/** A stored copy of a folder as Windows has it: nothing is executable, and a link is a file with its target. */
function asOnWindows(from: string) {
  const dir = join(tempDir(), 'files');
  cpSync(from, dir, { recursive: true, verbatimSymlinks: true });
  for (const { path, kind, content } of filesIn(scanTree(dir)).values()) {
    const name = Buffer.from(path, 'latin1').toString();
    if (kind === 'executable') chmodSync(join(dir, name), 0o644);
    if (kind !== 'link') continue;
    rmSync(join(dir, name));
    writeFiles(dir, { [name]: content });
  }
  writeManifest(dir, { checkout: 'git', entries: scanTree(dir) });
  return { id: '', dir };
}

test('a patch that is updated on Windows keeps its modes and links, and applies on both systems', async () => {
  const linux = tempDir({ note: 'a\n', 'ön it.sh': '#!/bin/sh\n', off: 'x\n', tool: 'x\n', swap: 'x\n' });
  for (const name of ['off', 'tool']) chmodSync(join(linux, name), 0o755);
  for (const name of ['moved', 'gone', 'filled']) symlinkSync('note', join(linux, name));
  git(linux, 'init');
  git(linux, 'add', '.');
  git(linux, 'commit', '--message=First');
  const declared = asOnWindows(linux);

  writeFiles(linux, { 'new.sh': 'x\n' });
  for (const [name, mode] of Object.entries({ 'ön it.sh': 0o755, 'new.sh': 0o755, off: 0o644 }))
    chmodSync(join(linux, name), mode);
  for (const name of ['moved', 'gone', 'swap']) rmSync(join(linux, name));
  for (const name of ['moved', 'swap', 'added']) symlinkSync('tool', join(linux, name));
  git(linux, 'add', '.');
  const own = { text: `Why.\n\n${git(linux, 'diff', '--cached', '--no-renames')}\n`.replaceAll('\n', '\r\n') };
  const base = asOnWindows(linux);

  const edits = { note: 'b\n', tool: 'y\n', 'new.sh': 'y\n', filled: 'text\n' };
  rmSync(join(linux, 'filled'));
  writeFiles(linux, edits);
  const wanted = contentsOf(linux);
  const { dir: sourceDir } = asOnWindows(linux);
  const found = filesIn(scanTree(sourceDir));

  // Programs are started by a path with backslashes, which here is a name to look for on PATH.
  const programs = tempDir();
  const real = execFileSync('which', ['git'], { encoding: 'utf8' }).trim();
  for (const name of ['git.exe', `${programs}/git.exe`.replaceAll('/', '\\')]) symlinkSync(real, join(programs, name));
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('TEMP', tempDir()).stubEnv('PATH', `${programs};:${programs}:${process.env.PATH}`);
  const [{ allEdits }, { hiddenKinds }, { applySaved }] = await asPlatform('win32', () =>
    Promise.all([
      import('../../src/commands/edits/patch.js'),
      import('../../src/commands/edits/hidden-kinds.js'),
      import('../../src/sources/patches/saved-patch.js'),
    ]),
  );
  const copy = { base, edited: Object.keys(edits), found, answer: { sourceDir } };
  const text = allEdits(declared, copy, hiddenKinds(declared, [], own));

  git(linux, 'reset', '--hard');
  git(linux, 'apply', join(tempDir({ patch: Buffer.from(text, 'latin1') }), 'patch'));
  expect(contentsOf(linux)).toEqual(wanted);
  applySaved({ text }, declared.dir, 'dep');
  expect(contentsOf(asOnWindows(declared.dir).dir)).toEqual(contentsOf(sourceDir));
});
