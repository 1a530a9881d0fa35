import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CMake } from './cmakes.js';
import { tempDir } from './files.js';
import { startOrigin } from './origin.js';
import { repositoryRoot, TestProject } from './project.js';

export const RELEASED = join(repositoryRoot, 'test/fixtures/released-1');

/** What the released project shows when every dependency is as it was pinned. */
export const AS_RELEASED = [
  'boot one',
  'cloned one',
  'cloned at v1',
  'edited one',
  'packed one',
  'packed runs',
  'patched one, fixed',
  'scripted one, fixed',
  'single one',
  'tool 1.2 mint',
  'added one',
];

type Part = 'cache' | 'vendor' | 'build';

/**
 * The project that the first release resolved, with the named parts of what that release left.
 * Every request for its origin arrives at `origin`, which is empty.
 */
export async function openReleased(parts: Part[], cmake?: CMake) {
  const origin = await startOrigin();
  const project = new TestProject({}, cmake);
  cpSync(join(RELEASED, 'project'), project.dir, { recursive: true });
  const settings = JSON.stringify({ mirrors: { 'http://origin.invalid/': `${origin.url}/` }, mirrorsOnly: true });
  // The mirror catches the requests of tsdeps, and the proxy those of CMake and its git.
  Object.assign(project.env, {
    TSDEPS_CONFIG: join(tempDir({ settings }), 'settings'),
    http_proxy: origin.url,
    no_proxy: '127.0.0.1',
  });
  for (const part of parts) {
    const cwd = part === 'cache' ? dirname(project.env.TSDEPS_CACHE_DIR) : project.dir;
    execFileSync('tar', ['--no-same-owner', '-xzf', join(RELEASED, `${part}.tar.gz`)], { cwd });
  }
  if (parts.includes('build')) makeNative(project.dir);
  return { project, origin };
}

export function releasedText(path: string): string {
  return readFileSync(join(RELEASED, path), 'utf8');
}

/**
 * Makes the unpacked build folder what the release would have left at this place. It noted absolute paths, and the inode
 * and birth time of each copy, which no archive keeps. The layout here is that release's, and so never changes.
 */
function makeNative(projectDir: string): void {
  const own = join(projectDir, 'build/_tsdeps');
  for (const name of ['hand-off.cmake', 'hand-off.json', 'stubs/added/addedConfig.cmake']) {
    const text = readFileSync(join(own, name), 'utf8');
    writeFileSync(
      join(own, name),
      text.replaceAll('/tmp/fixture/app', projectDir).replace('/usr/bin/node', process.execPath),
    );
  }
  const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
  const records = join(own, 'copies');
  for (const parent of ['../../_deps', '../packages']) {
    for (const name of readdirSync(join(records, parent))) {
      const file = join(records, `${sha256(`${parent}/${name}`)}.v1`);
      const { ino, birthtimeNs } = lstatSync(join(records, parent, name), { bigint: true });
      const record = JSON.parse(readFileSync(file, 'utf8').split('\n')[1]);
      const text = JSON.stringify({ ...record, folder: `${ino} ${birthtimeNs}` });
      writeFileSync(file, `${sha256(text)}\n${text}`);
    }
  }
}
