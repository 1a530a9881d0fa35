import { expect, onTestFinished, test, vi } from 'vitest';
import { cmakes, systemPath } from '../support/cmakes.js';
import { tempDir } from '../support/files.js';
import { projectOf, runTsdeps } from '../support/oracle.js';

/** Real CMake hangs or crashes on these, so tsdeps runs alone. */
async function expectStopAt(line: number, script: string, code = 'evaluation-limit') {
  const dir = tempDir(projectOf(`${script}\nshow(unreachable)`));
  const { outcome, errors } = await runTsdeps(cmakes[0], dir, [], { PATH: systemPath });
  expect(outcome.errors).toEqual([`script.cmake:${line}`]);
  expect(errors).toContain(`"code": "${code}"`);
  return outcome;
}

/** Each look at the clock, and at the processor time, finds it later. */
function hurryClocks(processorStep = 1) {
  const start = Date.now();
  let [ticks, seconds] = [0, 0];
  vi.spyOn(Date, 'now').mockImplementation(() => start + ticks++ * 500);
  vi.spyOn(process, 'cpuUsage').mockImplementation(() => ({ user: seconds++ * processorStep * 1e6, system: 0 }));
  onTestFinished(() => void vi.restoreAllMocks());
}

test.each([
  'while(1)\nendwhile()',
  'while(1)\nexecute_process(COMMAND true)\nendwhile()',
  'while(a LESS 1000000000000)\nmath(EXPR a "${a} + 1")\nendwhile()',
  'foreach(i RANGE 2000000000)\nendforeach()',
])('%j ends at its line', async (loop) => {
  hurryClocks();
  expect((await expectStopAt(2, `set(a 1)\n${loop}`)).shown).toEqual([]);
});

const STEP = 'math(EXPR a "${a} + 1")';

test.each([
  ['foreach(i RANGE 400)\nset(a 40)\nendforeach()', {}],
  [`while(a LESS 40)\n${STEP}\nendwhile()`, { TSDEPS_LOOP_SECONDS: '600' }],
])('%j may take longer than the budget, with %j', async (loop, env) => {
  hurryClocks();
  const dir = tempDir(projectOf(`set(a 1)\n${loop}\nmessage(STATUS "<<<\${a}>>>")`));
  const { outcome } = await runTsdeps(cmakes[0], dir, [], { PATH: systemPath, ...env });
  expect(outcome).toMatchObject({ errors: [], shown: ['40'] });
});

test('a loop that polls the clock for twice the budget is not charged for its waiting', async () => {
  hurryClocks(0);
  const script = `string(TIMESTAMP start %s)
    set(waited 0)
    while(waited LESS 20)
      execute_process(COMMAND sleep 0)
      string(TIMESTAMP now %s)
      math(EXPR waited "\${now} - \${start}")
    endwhile()
    message(STATUS "<<<done>>>")`;
  const { outcome } = await runTsdeps(cmakes[0], tempDir(projectOf(script)), [], { PATH: systemPath });
  expect(outcome).toEqual({ errors: [], shown: ['done'] });
});

test('a loop that waits for ever ends at its line', async () => {
  hurryClocks(0);
  await expectStopAt(1, 'while(NOT EXISTS /no/such/file)\nexecute_process(COMMAND sleep 0)\nendwhile()');
});

test('a shallow recursion that doubles its calls ends at its line', async () => {
  hurryClocks();
  const body = 'string(LENGTH "${s}" n)\nforeach(c a b)\nif(n LESS 60)\nf(${s}${c})\nendif()\nendforeach()';
  await expectStopAt(5, `function(f s)\n${body}\nendfunction()\nf(a)`);
});

test('a call that defers itself for ever ends at its line', async () => {
  hurryClocks();
  const dir = tempDir(projectOf('function(f)\ncmake_language(DEFER CALL f)\nendfunction()\nf()'));
  const { outcome, errors } = await runTsdeps(cmakes[0], dir, [], { PATH: systemPath });
  expect([outcome.errors, errors]).toEqual([['script.cmake:2'], expect.stringContaining('evaluation-limit')]);
});

test.each(['list(APPEND a ${a})', 'string(REPLACE xxxx xxxxxxxxxxxx a "${a}")'])(
  '%s in a loop ends early',
  async (growth) => {
    await expectStopAt(2, `string(REPEAT x 1000 a)\nwhile(1)\n${growth}\nendwhile()`);
  },
);

test('a list of millions of items is refused at its line', async () => {
  await expectStopAt(2, 'string(REPEAT ";" 9000000 a)\nlist(LENGTH a n)');
});

test('patterns that backtrack without end give their answers', async () => {
  const script = `string(REPEAT a 80 s)
    string(REGEX MATCH "^(a+)+$" nested "\${s}!")
    string(REGEX MATCH "^((a|a)*c|((a)|(b))*)$" whole "\${s}b")
    set(group \${CMAKE_MATCH_4})
    string(REGEX MATCH "a*a*a*a*a*a*a*a*a*a*a*a*b" stars "\${s}")
    message(STATUS "<<<\${nested},\${group},\${stars}>>>")`;
  const { outcome } = await runTsdeps(cmakes[0], tempDir(projectOf(script)), [], { PATH: systemPath });
  expect(outcome.shown).toEqual([',a,']);
});

test('a string that doubles for ever ends at its line', async () => {
  await expectStopAt(3, 'set(a x)\nforeach(i RANGE 99)\nstring(APPEND a "${a}")\nendforeach()');
});

test('a recursion under a limit that the stack cannot reach ends at its line', async () => {
  await expectStopAt(3, 'set(CMAKE_MAXIMUM_RECURSION_DEPTH 10000000)\nfunction(f)\nf()\nendfunction()\nf()');
});

test('a file that includes itself ends at its line', async () => {
  await expectStopAt(1, 'include(script.cmake)');
});

test('a remainder by zero is an error at its line', async () => {
  await expectStopAt(1, 'math(EXPR a "1 % 0")', 'cmake-error');
});
