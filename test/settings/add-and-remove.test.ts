import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addPackage } from '../../src/commands/add.js';
import { removePackage } from '../../src/commands/remove.js';
import { parseShorthand } from '../../src/settings/parse-shorthand.js';
import { installable } from '../fallback/support.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { succeeded, TestProject } from '../support/project.js';
import { Repository } from '../support/repository.js';

test.each([
  ['gh:fmtlib/fmt', { name: 'fmt', git: 'https://github.com/fmtlib/fmt.git' }],
  ['gh:o/r.js.git@1.2.3', { name: 'r.js', git: 'https://github.com/o/r.js.git', version: '1.2.3' }],
  ['gl:g/sub/r@release/1', { name: 'r', git: 'https://gitlab.com/g/sub/r.git', tag: 'release/1' }],
  ['bb:o/r#1.2', { name: 'r', git: 'https://bitbucket.org/o/r.git', tag: '1.2' }],
  ['gh:o/r@1.2#stable', { name: 'r', git: 'https://github.com/o/r.git', tag: 'stable', version: '1.2' }],
  ['gh:o/r@^10', { name: 'r', git: 'https://github.com/o/r.git', version: '^10' }],
  ['gh:o/r@1234567', { name: 'r', git: 'https://github.com/o/r.git', tag: '1234567' }],
  ['fmt', undefined],
])('the short form %s', (word, expected) => expect(parseShorthand(word)).toEqual(expected));

test.each(['gh:fmt', 'gh:a/b/c', 'gh:a/b@', 'gl:a/../b', 'gl:a/b/-/tree', 'gh:a b/c', 'gh:'])('%s is refused', (word) =>
  expect(() => parseShorthand(word)).toThrow('is not a repository'),
);

test('add and remove keep comments, formatting and encoding', () => {
  const text = '\ufeff// Größe\r\n{\r\n\t"packages": {\r\n\t\t"a": { "git": "x" /* old */ }, // why\r\n\t},\r\n}';
  for (const encoding of ['utf8', 'utf16le'] as const) {
    const dir = tempDir({ 'CMakeLists.txt': '', 'tsdeps.json': Buffer.from(text, encoding) });
    const saved = () => readFileSync(join(dir, 'tsdeps.json'), encoding);
    addPackage('b', { git: 'https://b/' }, dir, dir);
    expect(saved()).toBe(text.replace('why', 'why\r\n\t\t"b": {\r\n\t\t\t"git": "https://b/"\r\n\t\t},'));
    removePackage('B', dir);
    expect(saved()).toBe(text);
    addPackage('a', { git: 'https://a/', tag: 'v1' }, dir, dir);
    expect(saved()).toBe(text.replace('"x"', '"https://a/", "tag": "v1"'));
  }
});

test('remove takes the short form that add took, unless two packages have that repository', () => {
  const dir = tempDir({ 'CMakeLists.txt': '' });
  for (const name of ['A', 'B']) addPackage(name, { git: 'https://github.com/o/r.git' }, dir, dir);
  expect(() => removePackage('gh:o/r', dir)).toThrow('no package called gh:o/r');
  removePackage('A', dir);
  expect(removePackage('gh:o/r@v1', dir).name).toBe('B');
});

test('add gh: pins that version, and remove drops the pins that only its package needed', async () => {
  const origin = await startOrigin();
  const top = new Repository(join(origin.root, 'o/top.git'));
  for (const version of ['1.2', '1.2.5']) top.commit(installable('top', version, { needs: 'base' }), `v${version}`);
  new Repository(join(origin.root, 'g/sub/libbase.git')).commit(installable('base', '1.0'), 'stable');
  const dep = origin.git('dep');
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)\nfind_package(top REQUIRED)`);
  const mirrors = { 'https://github.com/': `${origin.url}/`, 'https://gitlab.com/': `${origin.url}/` };
  const settings = `// Mine.\n${JSON.stringify({ mirrors, mirrorsOnly: true }, null, 2).replace(/\n}$/, ',\n}')}`;
  project.write({ '../.config/tsdeps/tsdeps.json': settings });

  succeeded(await project.tsdeps('add', ['gh:o/top@1.2']));
  succeeded(await project.tsdeps('add', ['base', 'gl:g/sub/libbase@stable']));
  project.write({ 'tsdeps.json': project.read('tsdeps.json').replace('"top"', '"top" /* , */') });
  await project.resolve();
  expect(project.pins.map(({ name, ref }) => `${name} ${ref}`)).toEqual(['base stable', 'dep v1', 'top v1.2']);
  expect(succeeded(await project.tsdeps('outdated')).stdout).toContain('1.2.5');

  const { stdout } = succeeded(await project.tsdeps('remove', ['top', '--json']));
  expect(JSON.parse(stdout)).toEqual({ name: 'top', unpinned: ['base', 'top'], problems: [] });
  expect(project.pins).toMatchObject([{ name: 'dep' }]);
  expect(await project.tsdeps('remove', ['dep'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--prune'),
  });
  expect((await project.tsdeps('add', ['gh:o/top@v1', '--tag', 'v2'])).status).toBe(2);
  removePackage('base', project.dir);
  expect(project.has('tsdeps.json')).toBe(false);
});

test('a tag replaces the one version that was asked for before', () => {
  const dir = tempDir({ 'CMakeLists.txt': '' });
  addPackage('a', { git: 'https://a/', version: '1.2.3' }, dir, dir);
  expect(addPackage('a', { git: 'https://a/', tag: 'v2' }, dir, dir)).toEqual({ git: 'https://a/', tag: 'v2' });
});

test('remove keeps a pin that something else needs, and writes nothing if the lock is broken', () => {
  const pin = (name: string, more: object) => ({
    name,
    type: 'git',
    url: 'https://a/',
    commit: 'a'.repeat(40),
    ...more,
  });
  const sources = [
    pin('a', { version: '1', dependencies: ['direct', 'shared'] }),
    pin('b', { version: '1', dependencies: ['a', 'shared'] }),
    pin('direct', {}),
    pin('shared', { indirect: true }),
  ];
  const settings = '{ "packages": { "a": { "git": "https://a/" }, "b": { "options": {} } } }';
  const project = new TestProject({ 'CMakeLists.txt': '', 'tsdeps.json': settings, 'tsdeps.lock': '{' });
  expect(() => removePackage('a', project.dir)).toThrow('is broken');
  expect(project.read('tsdeps.json')).toBe(settings);
  project.write({ 'tsdeps.lock': JSON.stringify({ version: 1, sources }) });
  expect(['a', 'b'].map((name) => removePackage(name, project.dir).unpinned)).toEqual([['a'], []]);
  expect(project.pins[0].dependencies).toEqual(['shared']);
});
