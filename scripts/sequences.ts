// npm run test:sequences -- [--seeds 1-100,250] [--steps 12] [--tool cmake] [--keep <folder>] [--verbose]
//
// --tool cmake runs plain CMake against itself, --keep leaves each sequence's files in a new folder under the one that
// it names, and --verbose prints the steps of the sequences that pass too.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { publishDependencies } from '../test/sequences/dependencies.js';
import { runSequence } from '../test/sequences/run-sequence.js';
import { testRoot } from '../test/support/files.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '1-100' },
    steps: { type: 'string', default: '12' },
    tool: { type: 'string', default: 'tsdeps' },
    keep: { type: 'string' },
    verbose: { type: 'boolean' },
  },
});
const { tool, keep, verbose } = values;
if (tool !== 'tsdeps' && tool !== 'cmake') throw new Error('--tool takes tsdeps or cmake.');
if (!/^\d+$/.test(values.steps)) throw new Error('--steps takes a number.');
const steps = Number(values.steps);
const seeds = values.seeds.split(',').flatMap(seedsIn);
if (keep) mkdirSync(keep, { recursive: true });

const origin = await publishDependencies();
const failures = new Map<number, string>();
await pLimit(2).map(seeds, async (seed) => {
  const dir = mkdtempSync(join(realpathSync(keep ?? testRoot), `seed-${seed}-`));
  const { report, failure } = await runSequence({ seed, steps, origin, dir, tool });
  if (failure !== undefined) failures.set(seed, failure);
  if (failure === undefined && !verbose) console.log(`passed: seed ${seed}`);
  else console.log(`${failure === undefined ? 'passed' : 'FAILED'}: ${report}\n`);
  if (!keep) rmSync(dir, { recursive: true });
});
await origin.stop();

console.log(`\n${seeds.length - failures.size} of ${seeds.length} sequences of ${steps} steps passed.`);
for (const seed of seeds.filter((each) => failures.has(each))) console.log(`  seed ${seed}: ${failures.get(seed)}`);
process.exitCode = failures.size > 0 ? 1 : 0;

function seedsIn(range: string): number[] {
  const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  if (!(Number(from) <= Number(to))) throw new Error('--seeds takes numbers and ranges, such as 1-100,250.');
  return Array.from({ length: Number(to) - Number(from) + 1 }, (_, index) => Number(from) + index);
}
