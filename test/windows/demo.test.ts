import { expect, onTestFinished, test } from 'vitest';
import { setUpDemo } from '../support/demo.js';
import { succeeded } from '../support/project.js';
import { DIRECT, WindowsProject, windowsPath } from '../support/windows.js';

test('the demo resolves, configures offline, builds and runs, as under cmake.exe', async () => {
  const project = new WindowsProject({}, 'my café');
  const { server, prefix } = await setUpDemo(project.dir);
  onTestFinished(() => server.stop());
  const args = [`-DPACKAGE_SERVER=${server.url}`, `-DCMAKE_PREFIX_PATH=${windowsPath(prefix)}`];
  // CMake's own clone runs `git submodule`, which hangs under Wine.
  await project.plain([...args, ...DIRECT, `-DFETCHCONTENT_SOURCE_DIR_GREETER=${windowsPath(server.root)}/greeter`]);
  const { packages } = await project.resolve(args);
  expect(packages.map(({ status, name, version }) => `${status} ${name} ${version}`)).toEqual([
    'fetched greeter 1.0.0',
    'found palette 1.4.0',
    'fetched shout 2.1.0',
  ]);
  await server.stop();
  succeeded(await project.tsdeps('configure', ['--locked', '--offline', ...args]));
  const { stdout } = succeeded(await project.buildAndRun('build', 'greeting'));
  expect(stdout).toBe('Hello, green world!\r\n');
  expect((await project.buildAndRun('plain', 'greeting')).stdout).toBe(stdout);
});
