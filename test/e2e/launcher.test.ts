import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { TestProject, topList } from '../support/project.js';

const SPY = `const vm = require('vm');
vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    console.error('<' + require('path').basename(options.filename) + ' ' + this.cachedDataRejected + '>');
  }
};`;

test('V8 takes the bytecode of each bundle, also after its flags were changed', async () => {
  const declaration = (await startOrigin()).archive('dep').declare();
  const project = new TestProject({
    'CMakeLists.txt': topList(`${declaration}\nFetchContent_MakeAvailable(dep)`),
    'spy.cjs': SPY,
  });
  const { stderr } = await project.resolve([], { NODE_OPTIONS: '--require=./spy.cjs' });
  const bundles = ['replay-resolve', 'cli', 'undici', 'tar-parse'];
  expect(stderr.match(/<.*>/g)).toEqual(bundles.map((name) => `<${name}.cjs false>`));
});
