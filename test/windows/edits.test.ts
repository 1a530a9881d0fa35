import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configure, json, NOTE, noted, replace } from '../support/edits.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { succeeded } from '../support/project.js';
import { WindowsProject, windowsPath } from '../support/windows.js';

test('edits to a checkout with CRLF become a patch with LF, which applies when git has given it CRLF', async () => {
  const dep = (await startOrigin()).git('dep', { ...noted('dep'), '.gitignore': '*.obj\n' });
  const body = `${dep.declare('GIT_TAG v1 GIT_SUBMODULES ""')}\nFetchContent_MakeAvailable(dep)`;
  const project = new WindowsProject(body, 'my app é');
  project.env.GIT_CONFIG_GLOBAL = windowsPath(join(tempDir({ config: '[core]\nautocrlf = true\n' }), 'config'));
  await configure(project);
  replace(project, 'build/_deps/dep-src/note.txt', 'one', 'mine');
  project.write({ 'build/_deps/dep-src/sub/é.txt': 'new\n', 'build/_deps/dep-src/x.obj': '' });
  expect(await json(project, 'status')).toMatchObject({
    lock: { state: 'current' },
    sources: [{ state: 'edited', files: ['note.txt', 'sub/é.txt'] }],
  });
  succeeded(await project.tsdeps('patch', ['dep']));
  const patch = project.read('patches/dep.patch');
  expect(patch).not.toContain('\r');

  project.write({ 'patches/dep.patch': patch.replaceAll('\n', '\r\n') });
  expect(await configure(project, ['-B', 'other', '--locked'])).toEqual(['mine']);
  expect(project.read('other/_deps/dep-src/note.txt')).toBe(NOTE.replace('one', 'mine').replaceAll('\n', '\r\n'));
  expect(await json(project, 'diff', ['dep'])).toMatchObject({ diff: '', problems: [] });
});
