import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Origin, publishDependencies } from '../sequences/dependencies.js';
import { runSequence } from '../sequences/run-sequence.js';
import { tempDir } from '../support/files.js';

let origin: Origin;
beforeAll(async () => {
  origin = await publishDependencies();
});
afterAll(() => origin.stop());

// Each CMake, with the single header in the project's own folder and in `_deps`.
const SEEDS = [1, 4, 15, 26];

test.each(SEEDS)('tsdeps does as well as plain CMake through the everyday actions of seed %i', async (seed) => {
  const { report, failure } = await runSequence({ seed, steps: 12, origin, dir: tempDir(), tool: 'tsdeps' });
  expect(failure, report).toBeUndefined();
});
