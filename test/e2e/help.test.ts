import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { repositoryRoot, succeeded, TestProject } from '../support/project.js';
import { run } from '../support/run.js';

const help = async (...words: string[]) =>
  succeeded(await run(process.execPath, [join(repositoryRoot, 'bin/tsdeps.js'), ...words, '--help'])).stdout;

const EVALUATES = '--cmake --offline --verbose --no-reuse -S -B -D --preset';
/** Each command's arguments, and which of the shared options its help shows. */
const COMMANDS = {
  configure: `${EVALUATES} --locked --json`,
  init: '--json -S',
  resolve: `${EVALUATES} --locked --json`,
  'why NAME': `${EVALUATES} --locked --json`,
  'tree [NAME]': `${EVALUATES} --locked --json`,
  'find NAME [ARGUMENT...]': '--cmake --json --verbose --no-reuse -S -B -D --preset',
  'add NAME': '--json -S',
  'remove NAME': '--json -S',
  status: '--cmake --json --verbose -S -B -D --preset',
  'diff NAME': '--cmake --json -S -B -D --preset',
  'patch NAME': '--cmake --json -S -B -D --preset',
  'update [NAME...]': `${EVALUATES} --json`,
  outdated: '--json --verbose -S',
  fetch: '--cmake --offline --json --verbose --no-reuse -S',
  'vendor FOLDER': '--cmake --offline --json --verbose --no-reuse -S -B -D --preset',
  'export --format FORMAT': EVALUATES,
  'cache dir|verify|prune': '',
  provider: '',
  'completion SHELL': '',
};
const OF_THE_CACHE = { 'cache dir': '', 'cache verify': '--json --verbose', 'cache prune': '--json --verbose' };
const wordsOf = (usage: string) => usage.split(' ').filter((word) => /^[a-z]+$/.test(word));

test('the help lists each command with its arguments and an example, configure first', async () => {
  const list = (await help()).split('Commands:\n')[1];
  expect([...list.matchAll(/^ {2}(\S.*?) {2}/gm)].map(([, usage]) => usage)).toEqual([
    ...Object.keys(COMMANDS),
    'help [COMMAND]',
  ]);
  expect([...list.matchAll(/\$ tsdeps (\w+)/g)].map(([, name]) => name)).toEqual(
    Object.keys(COMMANDS).flatMap(wordsOf),
  );
});

test.each(Object.entries({ ...COMMANDS, ...OF_THE_CACHE }))('the help of %s', async (usage, shown) => {
  const text = await help(...wordsOf(usage));
  expect(text.split('\n')[0]).toBe(`Usage: tsdeps ${usage} [OPTIONS]`);
  expect(text).toContain(`\n$ tsdeps ${wordsOf(usage).join(' ')}`);
  const listed = COMMANDS.configure.split(' ').filter((option) => text.includes(`\n  ${option} `));
  expect(listed.sort()).toEqual(shown.split(' ').filter(Boolean).sort());
});

test('an option that the help leaves out is still accepted', async () => {
  const args = ['foo', '--url', 'foo', '--locked', '--offline', '--no-reuse', '-B', 'out'];
  const project = new TestProject('');
  succeeded(await project.tsdeps('add', args));
  expect(JSON.parse(project.read('tsdeps.json')).packages.foo).toEqual({ url: './foo' });
});

test.each(cmakes)('CMake $version has no use for --verbose or --no-reuse in a configure', async (cmake) => {
  const project = new TestProject('', cmake);
  for (const option of ['--verbose', '--no-reuse'])
    expect((await project.runCMake(['-S', '.', '-B', 'plain', option])).stderr).toContain(`Unknown argument ${option}`);
  succeeded(await project.tsdeps('configure', ['--verbose', '-B', 'build', '--no-reuse']));
});
