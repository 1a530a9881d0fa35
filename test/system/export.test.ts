import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, shown, succeeded, TestProject, topList } from '../support/project.js';
import { hashOf } from '../support/repository.js';
import { run } from '../support/run.js';

const SHOWN = ['boot', 'dep 1.0', 'some 1.0', 'packed 1.0', 'value=[fixed]', 'flat 1.0', 'long 1.0'];

/** A project with submodules, some of them, a patched archive, one with no top folder, a download and a long form. */
async function exported(format: string) {
  const origin = await startOrigin();
  const sub = origin.git('sub', { 'sub.txt': 'sub' });
  const files = { 'run.sh': '#!/bin/sh', 'a/b': '', 'a.b': 'x', ü: '' };
  const [dep, some] = ['dep', 'some'].map((name) =>
    origin.git(name, { ...library(name, '1.0', 'file(READ one/sub.txt text)'), ...files }),
  );
  for (const { repository } of [dep, some]) {
    symlinkSync('a.b', join(repository.dir, 'link'));
    repository.git('add', 'link');
    for (const path of ['one', 'two']) repository.addSubmodule(path, sub.url, sub.commit);
  }
  const list = library('packed', '1.0', 'file(STRINGS value.txt value)\nshow(value)')['CMakeLists.txt'];
  const packed = origin.archive('packed', { 'top/CMakeLists.txt': list, 'top/value.txt': 'original\n' });
  const boot = join(origin.root, 'boot.cmake');
  writeFileSync(boot, 'message(STATUS "<<<boot>>>")');
  const project = new TestProject({
    'CMakeLists.txt':
      topList(`file(DOWNLOAD ${origin.url}/boot.cmake \${CMAKE_BINARY_DIR}/cmake/boot.cmake EXPECTED_HASH SHA256=${hashOf(boot)})
include(\${CMAKE_BINARY_DIR}/cmake/boot.cmake)
${dep.declare('GIT_TAG main')}
${some.declare('GIT_TAG main GIT_SUBMODULES one')}
${packed.declare('PATCH_COMMAND git apply "${CMAKE_SOURCE_DIR}/my fix.patch"')}
${origin.archive('flat', { ...library('flat'), other: '' }).declare()}
FetchContent_MakeAvailable(dep some packed flat)
FetchContent_Populate(Long GIT_REPOSITORY ${origin.git('long').url} GIT_TAG v1 SOURCE_DIR here)
add_subdirectory(\${long_SOURCE_DIR} \${long_BINARY_DIR})`),
    'my fix.patch': '--- a/value.txt\n+++ b/value.txt\n@@ -1 +1 @@\n-original\n+fixed\n',
  });
  await project.resolve(['-B', 'resolved']);
  const { stdout, stderr } = succeeded(await project.tsdeps('export', ['--format', format]));
  expect(stderr).toBe('');
  const tool = async (program: string, args: string[], cwd = project.dir, env = {}) =>
    succeeded(await run(program, args, { cwd, env: { ...project.env, ...env } })).stdout.trim();
  return { origin, project, document: stdout, tool };
}

test('flatpak-builder reads the whole module, and downloads and verifies its sources', async () => {
  const { project, document, tool } = await exported('flatpak');
  const module = JSON.parse(document);
  const manifest = {
    id: 'org.example.App',
    runtime: 'org.example.Platform',
    sdk: 'org.example.Sdk',
    modules: [module],
  };
  project.write({ 'app.json': JSON.stringify(manifest) });
  expect(JSON.parse(await tool('flatpak-builder', ['--show-manifest', 'app.json'])).modules).toMatchObject([module]);
  expect(module['config-opts'].at(-1)).toMatch(
    `/${module.sources.at(-1).dest}/${module.sources.at(-1)['dest-filename']}`,
  );
  await tool('flatpak-builder', ['--download-only', '--disable-rofiles-fuse', 'out', 'app.json']);
  for (const { sha256 } of module.sources.filter((source) => source.sha256)) {
    expect(project.has(`.flatpak-builder/downloads/${sha256}`)).toBe(true);
  }
});

test('Nix evaluates the expression and agrees with its hashes, and its steps and flags configure the project', async () => {
  const { origin, project, document, tool } = await exported('nix');
  const store = tempDir();
  // nixpkgs is not at hand, so each of its functions only writes down its arguments and names a folder.
  project.write({
    'deps.nix': document,
    'check.nix': `let
      note = kind: arguments: { call = arguments // { inherit kind; }; outPath = "${store}/\${builtins.hashString "md5" (builtins.toJSON arguments)}"; };
      describe = value: if value ? call then builtins.mapAttrs (_: describe) value.call // { out = value.outPath; } else value;
      deps = import ./deps.nix {
        fetchgit = note "git"; fetchurl = note "url"; cmake = "cmake"; git = "git"; projectRoot = "${project.dir}";
        writeText = _: text: "${store}/script.cmake=\${text}";
        runCommand = _: inputs: script: note "run" (inputs // { inherit script; });
      };
    in deps // { sources = map describe (builtins.attrValues deps.sources); }`,
  });
  const { sources, cmakeFlags, preConfigure } = JSON.parse(
    await tool('nix-instantiate', ['--store', 'dummy://', '--eval', '--strict', '--json', 'check.nix']),
  );

  const realise = async ({ kind, out, url, rev, hash, fetchSubmodules, script, ...inputs }) => {
    if (kind === 'run') {
      const parts = Object.entries(inputs).filter(([name]) => name.startsWith('part'));
      for (const [, part] of parts) await realise(part);
      return tool('bash', ['-ec', script], store, {
        out,
        ...Object.fromEntries(parts.map(([name, part]) => [name, part.out])),
      });
    }
    if (kind === 'url') writeFileSync(out, Buffer.from(await (await fetch(url)).arrayBuffer()));
    else {
      mkdirSync(out);
      const submodules = fetchSubmodules ? 'git submodule update --init --recursive &&' : '';
      await tool(
        'sh',
        ['-c', `git clone ${url} . && git checkout ${rev} && ${submodules} find . -name .git -prune -exec rm -r {} +`],
        out,
      );
    }
    const actual = await tool('nix-hash', ['--type', 'sha256', ...(kind === 'url' ? ['--flat'] : []), out]);
    expect(hash).toBe(`sha256-${Buffer.from(actual, 'hex').toString('base64')}`);
  };
  for (const source of sources) await realise(source);
  await origin.stop();
  const [, flag, path, text] = /^(.*?=(.*?))=(.*)$/s.exec(cmakeFlags.pop()) ?? [];
  writeFileSync(path, text);
  for (const { path: cmake } of cmakes) {
    rmSync(join(project.dir, 'build'), { recursive: true, force: true });
    await tool('bash', ['-ec', preConfigure]);
    expect(shown({ stdout: await tool(cmake, ['-S', '.', '-B', 'build', ...cmakeFlags, flag]) })).toEqual(SHOWN);
  }
});
