import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installable, settings } from '../fallback/support.js';
import { startOrigin } from '../support/origin.js';
import { library, NO_NODE, repositoryRoot, shown, succeeded, TestProject, topList } from '../support/project.js';
import { hashOf, Repository } from '../support/repository.js';
import { DIRECT, WindowsProject, windowsPath } from '../support/windows.js';

const PROVIDER = '-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=vendor/provider.cmake';
const SCRIPT = '#!/bin/sh\necho ran\n';
/** Shows what only Linux and macOS can do: run a script, and read through a link. */
const USE = `if(NOT CMAKE_HOST_WIN32)
  execute_process(COMMAND \${PROJECT_SOURCE_DIR}/run.sh OUTPUT_VARIABLE said OUTPUT_STRIP_TRAILING_WHITESPACE)
  show(said)
endif()
file(GLOB texts *.txt)
list(FILTER texts EXCLUDE REGEX CMakeLists)
foreach(file IN LISTS texts)
  file(STRINGS \${file} text)
  show(text)
endforeach()`;

/** A repository with a script, a link and a patch; an archive with a script; and a package from source. */
async function publish() {
  const origin = await startOrigin();
  const files = (name: string) => ({ ...library(name, '1.0', USE), 'run.sh': SCRIPT, 'a.txt': 'one\nold\nend\n' });
  const cloned = origin.git('cloned', { ...files('cloned'), 'b.txt': 'kept\n', 'link.txt': 'b.txt' });
  const { repository } = cloned;
  repository.git('update-index', '--chmod=+x', 'run.sh');
  repository.git('update-index', '--cacheinfo', `120000,${repository.git('rev-parse', ':link.txt')},link.txt`);
  repository.commit({}, 'v1');
  const packed = origin.archive('packed', files('packed'));
  const { url, sha256 } = origin.archive('foo', installable('foo', '1.0'));
  const project = {
    'CMakeLists.txt':
      topList(`${cloned.declare('GIT_TAG v1 GIT_SUBMODULES "" PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/a.patch')}
      ${packed.declare(`URL_HASH SHA256=${packed.sha256}`)}
      FetchContent_MakeAvailable(cloned packed)
      if(NOT PLAIN)\nfind_package(foo REQUIRED)\nendif()`),
    'a.patch': '--- a/a.txt\n+++ b/a.txt\n@@ -1,3 +1,3 @@\n one\n-old\n+new\n end\n',
    'tsdeps.json': `${settings({ packages: { foo: { url, sha256 } } })['tsdeps.json']}\n`,
  };
  return { origin, project };
}

/** The content of each file, except the link. */
function filesOf({ dir }: TestProject) {
  const paths = readdirSync(join(dir, 'vendor'), { recursive: true, encoding: 'utf8' }).sort();
  const files = paths.filter((path) => statSync(join(dir, 'vendor', path)).isFile() && !/link\.txt$/.test(path));
  return files.map((path) => [path, hashOf(join(dir, 'vendor', path))]);
}

test('a vendor folder is the same on each system, and works on the other after a trip through git', async () => {
  const { origin, project: files } = await publish();
  const here = new TestProject(files);
  const expectedHere = await here.plain(['-B', '../plain', '-DPLAIN=ON']);
  await here.resolve(['-B', '../resolved']);
  succeeded(await here.tsdeps('vendor', ['vendor']));
  const repository = new Repository(here.dir);
  repository.git('add', '.');
  repository.commit({});

  // As Git for Windows is set up by default.
  const windows = new WindowsProject({}, 'my café');
  windows.write({ '../gitconfig': '[core]\nautocrlf = true\nsymlinks = false\n[safe]\ndirectory = *\n' });
  windows.env.GIT_CONFIG_GLOBAL = windowsPath(join(windows.dir, '../gitconfig'));
  const checkout = new Repository(windows.dir);
  checkout.git('fetch', '--quiet', here.dir);
  checkout.git('-c', 'core.autocrlf=true', '-c', 'core.symlinks=false', 'reset', '--quiet', '--hard', 'FETCH_HEAD');
  expect(windows.read('a.patch')).toContain('\r\n');
  const expected = await windows.plain([...DIRECT, '-DPLAIN=ON']);
  expect(expected).toContain('text=[one;new;end]');
  origin.requests.length = 0;
  const configured = succeeded(await windows.runCMake(['-S', '.', '-B', 'build', PROVIDER], NO_NODE));
  expect(shown(configured)).toEqual([...expected, 'foo 1.0']);
  expect(origin.requests).toEqual([]);

  succeeded(await windows.tsdeps('vendor', ['vendor']));
  expect(readdirSync(join(windows.dir, 'vendor')).sort()).toEqual(['provider.cmake', 'sources', 'tsdeps']);
  expect(filesOf(windows)).toEqual(filesOf(here));
  for (const format of ['nix', 'yocto']) {
    const { stdout } = succeeded(await here.tsdeps('export', ['--format', format, '-B', '../resolved']));
    expect(succeeded(await windows.tsdeps('export', ['--format', format, '-B', 'exported'])).stdout).toBe(stdout);
  }

  await origin.stop();
  const back = await here.runCMake(['-S', windows.dir, '-B', '../back', PROVIDER], NO_NODE);
  expect(shown(succeeded(back))).toEqual([...expectedHere, 'foo 1.0']);
});

test("an archive's link that was checked out as a file leads to its target again", async () => {
  const project = new WindowsProject({
    'source/include/a.h': 'header',
    'source/b.h': 'include/a.h',
    'source/sub/headers': '../include',
    'restore.cmake': `cmake_minimum_required(VERSION 3.24)
      include("${windowsPath(repositoryRoot)}/providers/vendored/files.cmake")
      set(_tsdeps_SOURCE_DIR "\${CMAKE_CURRENT_LIST_DIR}/source")
      _tsdeps_restore_link(b.h include/a.h)
      _tsdeps_restore_link(sub/headers ../include)`,
  });
  succeeded(await project.runCMake(['-P', 'restore.cmake']));
  expect([project.read('source/b.h'), project.read('source/sub/headers/a.h')]).toEqual(['header', 'header']);
});
