import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { installed, library, NO_NODE, TestProject } from '../support/project.js';
import { installable, releases, resolveHere, settings } from './support.js';

const inFolder = (folder: string, files: object) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

test('the example providers and a registry form a chain in a real configure', async () => {
  const [origin, mirror] = [await startOrigin(), await startOrigin()];
  mirror.git('dep');
  releases(mirror, 'listed', ['1.0', '1.5']);
  const declare = `FetchContent_Declare(dep GIT_REPOSITORY ${origin.url}/dep GIT_TAG v1)`;
  const project = new TestProject(
    `${declare}\nFetchContent_MakeAvailable(dep)\nfind_package(ready 1 REQUIRED)\nfind_package(listed 1 REQUIRED)\nfind_package(absent QUIET)`,
  );
  const versions = ['1.0', '1.5'].map((version) => ({ version, git: `${origin.url}/listed`, tag: `v${version}` }));
  project.write({
    ...settings({
      providers: [
        { path: 'tsdeps/providers/mirror-policy.mjs', options: { rewrite: { [origin.url]: mirror.url } } },
        'tsdeps/providers/prebuilt-prefixes.mjs',
      ],
      registries: ['registry'],
    }),
    'registry/listed.json': JSON.stringify({ versions, options: { FLAVOUR: '!' } }),
    'registry/ready.json': 'never read',
    ...installed('prebuilt/ready/1.4', 'ready', '1.4'),
    ...installed('prebuilt/ready/2.0', 'ready', '2.0'),
    ...installed('prebuilt/listed/3.0', 'listed', '3.0'),
  });
  const expected = ['dep 1.0', 'loaded ready 1.4', 'listed 1.5!'];
  expect(await project.configure()).toEqual(expected);
  expect(await project.configure([], NO_NODE)).toEqual(expected);
  expect(origin.requests).toEqual([]);

  project.edit(
    declare,
    `if(COMMAND _tsdeps_ask)\nFetchContent_Declare(dep URL ${origin.url}0/dep.zip)\nendif()\n${declare}`,
  );
  const { status, stderr } = await project.tryConfigure();
  expect(status).toBe(1);
  expect(stderr).toMatch(/provider-failed.*mirror-policy.*has no approved mirror/);
});

test('providers of the library call answer with folders and prefixes, and real CMake follows', async () => {
  const declare = (name: string) =>
    `FetchContent_Declare(${name} URL \${CMAKE_SOURCE_DIR}/${name}.zip SOURCE_SUBDIR sub)`;
  const project = new TestProject(
    `${declare('local')}\n${declare('ready')}\nFetchContent_MakeAvailable(local ready)\nshow(local_SOURCE_DIR)\nfind_package(foo REQUIRED)`,
  );
  project.write({
    ...inFolder('local/sub', library('local')),
    ...installed('ready', 'ready'),
    ...inFolder('foo', installable('foo', '1.0')),
  });
  const asked: string[] = [];
  const providers = [
    { findPackage: ({ name, requests }) => void asked.push(`${name} ${requests[0].file}:${requests[0].line}`) },
    {
      findPackage: async ({ name }) => ({ sourceDir: name }),
      fetchContent: ({ name }) => (name === 'local' ? { sourceDir: name } : { prefix: name }),
    },
  ];
  expect((await resolveHere(project, { providers })).problems).toEqual([]);
  expect([asked, project.pins]).toEqual([['foo CMakeLists.txt:9'], []]);
  expect(await project.configure([], NO_NODE)).toEqual([
    'local 1.0',
    'loaded ready 1.0',
    expect.stringContaining(`${project.dir}/local`),
    'foo 1.0',
  ]);

  project.write(inFolder('foo', installable('foo', '1.1')));
  expect((await resolveHere(project, { providers })).summary).toContain('built foo 1.1');
});

test('a provider or a registry that goes wrong is named', async () => {
  const origin = await startOrigin();
  const project = new TestProject('find_package(foo REQUIRED)');
  project.write({
    'throws.mjs': 'export function findPackage() { throw new Error("no licence"); }',
    'vague.mjs': 'export default { name: "vague", findPackage: () => ({ version: "1" }) };',
    'bad/foo.json': '{ "versions": [{ "version": "1" }] }',
    'latin/foo.json': Buffer.from('{ "versions": [], "options": { "BY": "Müller" } }', 'latin1'),
    'forged/foo.json': JSON.stringify({
      versions: [{ version: '1', url: origin.archive('foo').url, sha256: '0'.repeat(64) }],
    }),
  });
  const cases = [
    [{ providers: ['./throws.mjs'] }, 'provider-failed', './throws.mjs failed on foo: no licence'],
    [{ providers: ['./vague.mjs'] }, 'provider-failed', 'vague (./vague.mjs) gave a bad answer'],
    [{ providers: ['./absent.mjs'] }, 'provider-failed', './absent.mjs could not be loaded'],
    [{ registries: ['bad'] }, 'registry-invalid', 'foo.json in the registry ./bad'],
    [{ registries: ['latin'] }, 'registry-invalid', 'UTF-8'],
    [{ registries: ['forged'] }, 'hash-mismatch', 'foo'],
    [{ registries: ['absent'] }, 'registry-unreachable', 'absent'],
    [{ registries: [origin.url] }, 'package-missing', 'foo'],
    [{ packages: { foo: { use: 'always' } } }, 'no-source', 'foo'],
    [{ packages: { foo: { git: 'a', version: 'new' } } }, 'settings-invalid', 'semver'],
  ] as const;
  for (const [content, code, text] of cases) {
    project.write(settings(content));
    expect((await resolveHere(project)).problems).toMatchObject([{ code, message: expect.stringContaining(text) }]);
  }
});

test('a provider that never answers is an error, and a prefix without the package leaves it missing', async () => {
  const project = new TestProject('find_package(foo QUIET)');
  project.write({
    ...settings({ providers: ['./ours.mjs'] }),
    'ours.mjs': 'export const findPackage = () => new Promise(() => {});',
  });
  expect(await project.tryResolve()).toMatchObject({ status: 1, problems: [{ code: 'provider-failed' }] });
  project.write({ 'ours.mjs': 'export const findPackage = () => ({ prefix: "." });' });
  expect(await resolveHere(project)).toMatchObject({
    packages: [{ name: 'foo', status: 'missing' }],
    problems: [{ code: 'package-unusable', severity: 'warning' }],
  });
});
