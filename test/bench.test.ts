import { describe, expect, test } from 'vitest';
import { ninjaDifference } from '../bench/ninja-difference.js';
import { formatProject, formatSummary } from '../bench/report.js';
import { type Measured, summarize } from '../bench/summary.js';

describe('the comparison of build.ninja', () => {
  const ninja = (root: string, { flags = '-O2', inputs = '', globs = '', tail = '' } = {}) => ({
    root,
    text: `build app.o: C_COMPILER ${root}/source/app.c
  FLAGS = ${flags}
build build.ninja: RERUN_CMAKE${globs} | ${root}/source/CMakeLists.txt${inputs}
  pool = console
# A missing CMake input file is not an error.

build ${root}/source/CMakeLists.txt${inputs}: phony
${tail}`,
  });

  test.each(['', ' cmake.verify_globs'])('leaves out the folders and the files that make CMake run again', (globs) => {
    const provided = ninja('/warm', { globs, inputs: ' /tsdeps.cmake /warm/source/tsdeps.lock' });
    expect(ninjaDifference(ninja('/base', { globs }), provided)).toBeUndefined();
  });

  test('shows the first difference', () => {
    expect(ninjaDifference(ninja('/base'), ninja('/warm', { flags: '-I/cache', tail: 'default app' }))).toBe(
      'build.ninja differs at line 2\n  CMake:    FLAGS = -O2\n  tsdeps:   FLAGS = -I/cache',
    );
  });

  test.each([
    ['a path into another checkout', { flags: '-I/cold/source' }],
    ['a check of globs', { globs: ' cmake.verify_globs' }],
    ['another phony target', { tail: 'build extra: phony\n' }],
    ['a longer file', { tail: '\n' }],
  ])('sees %s', (_, change) => {
    const [plain, tsdeps] = [ninja('/base', { flags: '-I/base/source' }), { flags: '-I/warm/source', ...change }];
    expect(ninjaDifference(plain, ninja('/warm', tsdeps))).toContain('differs at line');
  });

  test('leaves out hashes and the order that they give, but only in another folder', () => {
    const first = { tail: 'build t-1111aaaa: phony a/t-1111aaaa\nbuild t-2222bbbb: phony b/t-2222bbbb\n' };
    const second = { tail: 'build t-3333cccc: phony b/t-3333cccc\nbuild t-4444dddd: phony a/t-4444dddd\n' };
    const third = { tail: second.tail.replace('b/', 'c/') };
    expect(ninjaDifference(ninja('/base', first), ninja('/cold', second))).toBeUndefined();
    expect(ninjaDifference(ninja('/base', first), ninja('/cold', third))).toContain('c/t-<hash>');
    expect(ninjaDifference(ninja('/base', first), ninja('/base', second))).toContain('t-3333cccc');
  });

  test('leaves out the order that CMake does not keep either', () => {
    const file = (inputs: string) => ({ text: `build a_autogen_timestamp_deps | b: phony ${inputs}`, root: '/one' });
    expect(ninjaDifference(file('x y'), file('y x'))).toBeUndefined();
    expect(ninjaDifference(file('x y'), file('x z'))).toContain('differs');
  });

  test("leaves out what tsdeps adds to an external project's configure step, but not a change to its build step", () => {
    const file = (step: string, input: string, option: string) => ({
      text: `build src/a-stamp/a-${step} | b: CUSTOM_COMMAND${input} c\n  COMMAND = cmake${option}`,
      root: '/one',
    });
    const served = file('configure', ' _tsdeps/external/a.inner', ' -DTSDEPS');
    expect(ninjaDifference(file('configure', '', ''), served)).toBeUndefined();
    expect(ninjaDifference(file('configure', ' other', ''), served)).toContain('differs');
    expect(ninjaDifference(file('build', '', ''), file('build', '', ' -DTSDEPS'))).toContain('differs');
  });

  test('shows a long line around the difference', () => {
    const flags = (middle: string) => ({ flags: `${'-Wall '.repeat(500)}${middle}${' -g'.repeat(500)}` });
    const difference = ninjaDifference(ninja('/base', flags('-DOLD')), ninja('/warm', flags('-DNEW')));
    expect(difference).toMatch(/CMake: {2}….*-DOLD.*…\n.*tsdeps: ….*-DNEW.*…$/);
    expect(difference?.length).toBeLessThan(500);
  });
});

describe('the summary', () => {
  const project = (name: string, plain: number, cold: number, warm: number, again: number): Measured => ({
    name,
    times: { cold: { plain, tsdeps: cold }, warm: { plain, tsdeps: warm }, again: { plain: 1, tsdeps: again } },
    rounds: [],
    differences: {},
  });
  const [small, medium, large] = [
    project('small', 0.5, 0.8, 0.6, 1.3),
    project('medium', 4, 4, 2, 1),
    project('large', 10, 6, 4, 1.1),
  ];

  test('gives the median and the worst, and allows a small project the start of a program', () => {
    const text = formatSummary(summarize([small, medium, large]));
    expect(text).toContain('| no lock, empty cache | 1.00 | 1.60 (small) | 1.0: holds | 1.15 + 0.3 s: holds |');
    expect(text).toContain('build folder | 0.50 | 1.20 (small) | 0.7: holds | 1.1 + 0.3 s: holds |');
    expect(text).toContain('| again in the same folder | 1.10 | 1.30 (small) |  | 1.1 + 0.3 s: holds |');
    expect(text).toContain('The targets hold.');
  });

  test('judges resolve by its own targets, and can show it alone', () => {
    const resolved = (name: string, tsdeps: number) => ({ ...large, name, times: { resolve: { plain: 2, tsdeps } } });
    const results = [resolved('quick', 1), resolved('near', 1.8), resolved('slow', 2.9)];
    expect(formatSummary(summarize(results))).toContain('| 0.9: holds | 1.25 + 0.3 s: missed by slow |');
    expect(formatProject(results[0], ['resolve'])).toBe('| quick | 1.00 s ÷ 2.00 s = 0.50 | not compared |');
  });

  test('misses a median, which lies between the middle two of an even number', () => {
    const { rows, holds } = summarize([small, medium]);
    expect(rows[0]).toMatchObject({ median: 1.3, medianHolds: false, overLimit: [] });
    expect(holds).toBe(false);
  });

  test('names a project that is over the limit', () => {
    const slow = project('slow', 10, 11.9, 4, 1);
    const text = formatSummary(summarize([slow, medium, large]));
    expect(text).toContain('1.0: holds | 1.15 + 0.3 s: missed by slow |');
    expect(text).toContain('The targets do not hold.');
    expect(formatProject(slow)).toContain('| slow | 11.90 s ÷ 10.00 s = 1.19, over the limit |');
  });

  test('does not hold with a failure or another build, however fast', () => {
    const broken = { name: 'broken', error: 'No compiler' };
    const changed = { ...large, differences: { warm: 'build.ninja differs at line 2' } };
    expect(summarize([large, broken])).toMatchObject({ failed: ['broken'], holds: false });
    expect(summarize([broken])).toMatchObject({ rows: [], holds: false });
    expect(summarize([changed])).toMatchObject({ different: ['large'], holds: false });
    expect(formatProject(broken)).toContain('No compiler');
    expect(formatProject(changed)).toContain('| differs: warm |\n    warm: build.ninja differs at line 2');
  });
});
