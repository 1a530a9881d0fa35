import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { repositoryRoot, TestProject, topList } from '../support/project.js';

const SPY = `const refuse = () => { throw new Error('tsdeps must leave V8 alone'); };
require('v8').setFlagsFromString = refuse;
require('vm').Script = refuse;
process.on('exit', () => console.error('loaded', Object.keys(require.cache).join(' ')));`;

test('the command line is plain JavaScript, which any supported Node runs alike', async () => {
  const declaration = (await startOrigin()).archive('dep').declare();
  const project = new TestProject({
    'CMakeLists.txt': topList(`${declaration}\nFetchContent_MakeAvailable(dep)`),
    'spy.cjs': SPY,
  });
  const { stderr } = await project.resolve([], { NODE_OPTIONS: '--require=./spy.cjs' });
  expect(stderr).toMatch(/loaded .*cli\.cjs .*undici\.cjs/);
  const built = readdirSync(join(repositoryRoot, 'dist'));
  expect(built.filter((name) => !/\.(?:c?js|json|txt)$|^types$/.test(name))).toEqual([]);
});
