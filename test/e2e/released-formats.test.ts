import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { library, NO_NODE, repositoryRoot, shown, succeeded, type TestProject } from '../support/project.js';
import { AS_RELEASED, openReleased, releasedText } from '../support/released.js';
import { run } from '../support/run.js';

const LOCK = releasedText('project/tsdeps.lock');
const WITH_EDIT = AS_RELEASED.with(AS_RELEASED.indexOf('edited one'), 'edited my edit');

/** For the commands that take no `--cmake`. */
async function tsdeps({ dir, env }: TestProject, ...args: string[]) {
  return succeeded(await run(process.execPath, [join(repositoryRoot, 'bin/tsdeps.js'), ...args], { cwd: dir, env }));
}

function savedIn(project: TestProject, folder: string): string[] {
  const paths = readdirSync(join(project.dir, folder), { recursive: true, encoding: 'utf8' });
  return paths.filter((path) => /saved-[^/]*$/.test(path));
}

async function configureVendored(project: TestProject, build: string) {
  const provider = '-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=vendor/provider.cmake';
  return shown(succeeded(await project.runCMake(['-S', '.', '-B', build, provider], NO_NODE)));
}

describe.each(cmakes)('with CMake $version', (cmake) => {
  test('the released cache serves a locked, offline configure', async () => {
    const { project, origin } = await openReleased(['cache'], cmake);
    const result = succeeded(await project.tsdeps('configure', ['--locked', '--offline']));
    expect(shown(result)).toEqual(AS_RELEASED);
    expect(result.stderr).not.toContain('warning[');
    expect(origin.requests).toEqual([]);
  });

  test('runs that may write and fetch keep the bytes of the released lock and settings, and fetch nothing', async () => {
    const { project, origin } = await openReleased(['cache'], cmake);
    expect(await project.configure()).toEqual(AS_RELEASED);
    expect((await project.resolve(['-B', 'second'])).problems).toEqual([]);
    expect(shown(succeeded(await project.tsdeps('configure', ['-B', 'third'])))).toEqual(AS_RELEASED);
    expect(project.read('tsdeps.lock')).toBe(LOCK);
    expect(project.read('tsdeps.json')).toBe(releasedText('project/tsdeps.json'));
    expect(origin.requests).toEqual([]);
  });

  test('the released vendor folder configures with no Node, before and after it is vendored again', async () => {
    const { project, origin } = await openReleased(['cache', 'vendor'], cmake);
    await project.resolve(['-B', 'resolved']);
    expect(await configureVendored(project, 'build')).toEqual(AS_RELEASED);
    project.write({ 'build/_deps/edited-src/value.txt': 'my edit\n' });

    succeeded(await project.tsdeps('vendor', ['vendor']));
    expect(await configureVendored(project, 'build')).toEqual(WITH_EDIT);
    expect(await configureVendored(project, 'second')).toEqual(AS_RELEASED);
    expect(savedIn(project, '.')).toEqual([]);
    expect(origin.requests).toEqual([]);
  });

  const ways: Record<string, (project: TestProject) => Promise<string[]>> = {
    'tsdeps configure': async (project) => shown(succeeded(await project.tsdeps('configure'))),
    'the provider alone': (project) => project.configure(),
    'resolve and the provider': (project) => project.resolve().then(() => project.configure()),
  };

  test.each(Object.keys(ways))('the released build folder keeps its edit under %s', async (way) => {
    const { project } = await openReleased(['cache', 'build'], cmake);
    expect(await ways[way](project)).toEqual(WITH_EDIT);
    expect(savedIn(project, 'build')).toEqual([]);
  });

  test.each(Object.keys(ways))(
    'a bump under %s saves only the edited copy of the released build folder',
    async (way) => {
      const { project, origin } = await openReleased(['cache', 'build'], cmake);
      // The new tag changes the edited line, so the edit cannot stay in place.
      for (const name of ['cloned', 'edited']) {
        origin.git(`${name}.git`).repository.commit({ ...library(name, '2.0'), 'value.txt': 'two\n' }, 'v2');
        project.edit(`${name}.git GIT_TAG v1`, `${name}.git GIT_TAG v2`);
      }
      const { sha256 } = origin.archive('packed-2', library('packed', '2.0'));
      project.edit('packed-1', 'packed-2');
      project.edit(project.pins.find(({ name }) => name === 'packed').sha256, sha256);

      const unchanged = AS_RELEASED.slice(AS_RELEASED.indexOf('patched one, fixed'));
      expect(await ways[way](project)).toEqual(['boot one', 'cloned 2.0', 'edited 2.0', 'packed 2.0', ...unchanged]);
      expect(savedIn(project, 'build')).toEqual(['_deps/edited-src.saved-1']);
      expect(project.read('build/_deps/edited-src.saved-1/value.txt')).toBe('my edit\n');
    },
  );
});

test('the released cache is intact, holds all that the lock pins, and can be pruned', async () => {
  const { project, origin } = await openReleased(['cache']);
  await tsdeps(project, 'cache', 'verify');
  await tsdeps(project, 'fetch');
  expect(origin.requests).toEqual([]);

  await tsdeps(project, 'cache', 'prune', '--max-size', '0');
  const left = readdirSync(project.env.TSDEPS_CACHE_DIR, { recursive: true, withFileTypes: true });
  expect(left.filter((entry) => entry.isFile()).map(({ name }) => name)).toEqual([]);
});

test('a package is added to the released settings, and the rest of them stays', async () => {
  const { project } = await openReleased([]);
  const { packages } = JSON.parse(project.read('tsdeps.json'));
  const git = 'http://origin.invalid/more.git';
  succeeded(await project.tsdeps('add', ['more', '--git', git]));
  expect(JSON.parse(project.read('tsdeps.json'))).toEqual({ packages: { ...packages, more: { git } } });
});

test('vendoring again saves the one source that was edited in the released vendor folder', async () => {
  const { project } = await openReleased(['cache', 'vendor']);
  project.write({ 'vendor/sources/edited/value.txt': 'my edit\n' });
  succeeded(await project.tsdeps('vendor', ['vendor']));
  const values = savedIn(project, 'vendor').flatMap((folder) =>
    readdirSync(join(project.dir, 'vendor', folder), { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('value.txt'))
      .map((path) => project.read(join('vendor', folder, path))),
  );
  expect(values).toEqual(['my edit\n']);
  rmSync(project.env.TSDEPS_CACHE_DIR, { recursive: true });
  expect(await configureVendored(project, 'build')).toEqual(AS_RELEASED);
});
