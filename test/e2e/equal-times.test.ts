import { lutimesSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installable, settings } from '../fallback/support.js';
import { cmakes } from '../support/cmakes.js';
import type { Files } from '../support/files.js';
import { installed, TestProject } from '../support/project.js';

/** As Nix has it: trees whose files all have one time, and a profile that is a link to one of them. */
function withProfile(project: TestProject, trees: Files) {
  project.write(trees);
  const store = join(project.dir, 'store');
  for (const name of ['', ...readdirSync(store, { recursive: true, encoding: 'utf8' })])
    lutimesSync(join(store, name), 1, 1);
  return (tree: string) => {
    rmSync(join(project.dir, 'profile'), { force: true });
    symlinkSync(join(store, tree), join(project.dir, 'profile'));
  };
}

describe.each(cmakes)('under CMake $version, a profile that leads to another tree with the same times', (cmake) => {
  test('is searched again', async () => {
    const project = new TestProject('find_package(Foo REQUIRED)', cmake);
    const args = [`-DCMAKE_PREFIX_PATH=${project.dir}/profile;${project.dir}/second`];
    const pointAt = withProfile(project, {
      ...installed('store/a', 'Bar'),
      ...installed('store/b', 'Foo', '2.0'),
      ...installed('second', 'Foo', '1.0'),
    });
    pointAt('a');
    await project.resolve(args);
    pointAt('b');
    expect(await project.plain(args)).toEqual(['loaded Foo 2.0']);
    expect(await project.configure(args)).toEqual(['loaded Foo 2.0']);
  });

  test('takes the place of a package that was built from source', async () => {
    const project = new TestProject('find_package(foo 2.0 REQUIRED)', cmake);
    const args = [`-DCMAKE_PREFIX_PATH=${project.dir}/profile`];
    const source = Object.entries(installable('foo', '2.0')).map(([name, text]) => [`foo/${name}`, text]);
    const pointAt = withProfile(project, {
      ...installed('store/a', 'foo', '1.0'),
      ...installed('store/b', 'foo', '2.1'),
      ...Object.fromEntries(source),
      ...settings({ packages: { foo: { url: 'foo' } } }),
    });
    pointAt('a');
    expect(await project.configure(args)).toEqual(['foo 2.0']);
    pointAt('b');
    expect(await project.plain(args)).toEqual(['loaded foo 2.1']);
    expect(await project.configure(args)).toEqual(['loaded foo 2.1']);
  });
});
