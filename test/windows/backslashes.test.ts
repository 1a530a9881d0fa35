import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { PACKAGE_MANAGER } from '../support/package-manager.js';
import { installed, topList } from '../support/project.js';
import { WindowsProject } from '../support/windows.js';

test('the provider watches no variable that has a path with backslashes', async () => {
  const body = `file(TO_NATIVE_PATH \${CMAKE_SOURCE_DIR}/sdk sdk)
    find_package(Bar QUIET)
    foreach(name CMAKE_MODULE_PATH Bar_DIR FPHSA_REASON_FAILURE_MESSAGE download_directory)
      set(\${name} \${sdk})
    endforeach()
    set(Foo_DIR \${sdk}/lib/cmake/Foo)
    find_package(Foo REQUIRED)
    if(NOT PLAIN)
      find_package(Built REQUIRED)
    endif()`;
  const list = 'cmake_minimum_required(VERSION 3.24)\nproject(Built NONE)\ninstall(DIRECTORY out/ DESTINATION .)';
  const { url } = (await startOrigin()).archive('built', { 'CMakeLists.txt': list, ...installed('out', 'Built') });
  const settings = JSON.stringify({ packages: { Built: { url } } });
  const project = new WindowsProject({
    'CMakeLists.txt': topList(body),
    'tsdeps.json': settings,
    ...installed('sdk', 'Foo'),
  });
  expect(await project.configure()).toEqual([...(await project.plain(['-DPLAIN=ON'])), 'loaded Built 1.0']);
});

test("a CPM project may have its own download_directory, with or without CPM's cache", async () => {
  const origin = await startOrigin();
  const body = `cmake_policy(SET CMP0168 NEW)
    include(CPM.cmake)
    CPMAddPackage(a ${origin.archive('a').url})
    include(later.cmake)`;
  const own = 'file(TO_NATIVE_PATH ${CMAKE_SOURCE_DIR}/sdk download_directory)\nshow(download_directory)';
  const project = new WindowsProject({
    'CMakeLists.txt': topList(body),
    'CPM.cmake': PACKAGE_MANAGER.replaceAll('GIT_REPOSITORY ${url} GIT_TAG main', 'URL ${url}'),
    'later.cmake': own,
  });
  const plain = await project.plain();
  expect(await project.configure()).toEqual(plain);
  project.edit('include(later.cmake)', own);
  expect(await project.configure([`-DCPM_SOURCE_CACHE=${project.path}/cpm`])).toEqual(plain);
  expect(project.pins).toMatchObject([{ name: 'a' }]);
});
