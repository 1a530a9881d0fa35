import { expect, test } from 'vitest';
import { resolve } from '../../src/index.js';
import { cmakes } from '../support/cmakes.js';
import { shown, succeeded, TestProject } from '../support/project.js';

const LIST = `string(HEX "\${A}|$ENV{E}" hex)
get_property(type CACHE A PROPERTY TYPE)
show(hex type B C CMAKE_INSTALL_PREFIX CMAKE_BINARY_DIR CMAKE_WARN_DEPRECATED)`;
const preset = {
  name: 'p',
  binaryDir: 'out',
  installDir: '/opt/x',
  generator: 'Unix Makefiles',
  cacheVariables: { A: ' café $env{E} ', B: true, C: 'preset' },
  environment: { E: 'ü=1' },
  warnings: { deprecated: false },
};
const TEXT = JSON.stringify({ version: 3, configurePresets: [preset] }, null, 1);
const ARGS = ['--preset', 'p', '-DC=given'];

test.each(cmakes)('presets in UTF-16 configure as CMake $version does those in UTF-8', async (cmake) => {
  const project = new TestProject(LIST, cmake);
  project.write({ 'CMakePresets.json': TEXT });
  const expected = shown(succeeded(await project.runCMake(ARGS)));
  project.write({ 'CMakePresets.json': Buffer.from(`\ufeff${TEXT}`, 'utf16le') });
  expect(shown(succeeded(await project.tsdeps('configure', [...ARGS, '--fresh'])))).toEqual(expected);
});

test('presets in a legacy code page keep their bytes, as in CMake, and such a build folder is refused', async () => {
  const project = new TestProject(LIST);
  project.write({ 'CMakePresets.json': Buffer.from(TEXT, 'latin1') });
  const { stderr } = await project.resolve([...ARGS, '--log-level=STATUS']);
  expect(shown({ stdout: stderr })).toEqual(shown(succeeded(await project.runCMake(ARGS))));
  expect(stderr).toContain('636166e9');
  project.write({ 'CMakePresets.json': Buffer.from(TEXT.replace('out', 'öut'), 'latin1') });
  expect((await project.tryResolve(ARGS)).problems).toMatchObject([{ message: expect.stringContaining('code page') }]);
});

test.each([
  ['configurePresets', 'configurePreset'],
  ['value', 'valeu'],
])('a key that should be %s is named', async (known, typed) => {
  const project = new TestProject('');
  const text = TEXT.replace('true', '{ "value": "ON" }');
  project.write({ 'CMakePresets.json': text.replace(known, typed) });
  const { problems } = await resolve({ cwd: project.dir, env: project.env, cmakeArgs: ARGS });
  expect(problems).toMatchObject([{ message: expect.stringContaining(`did you mean "${known}"?`) }]);
});
