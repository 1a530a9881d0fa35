// A model-based test. A seed chooses a small C project, a CMake, and a sequence of everyday actions (actions.ts). Each
// action is done on two machines (world.ts), one with plain CMake and one with tsdeps, and then both build the project
// (compare-builds.ts). A shorter sequence of the same seed is the start of a longer one.
import { cmakes } from '../support/cmakes.js';
import { chooseAction } from './actions.js';
import { compareBuilds } from './compare-builds.js';
import type { Origin } from './dependencies.js';
import { type Tool, WAYS } from './machine.js';
import { Random } from './random.js';
import { World } from './world.js';

export interface SequenceOptions {
  seed: number;
  steps: number;
  origin: Origin;
  /** An empty folder for the two machines. */
  dir: string;
  /** What the second machine uses. `cmake` checks the test itself. */
  tool: Tool;
}

export interface SequenceResult {
  /** The seed, the CMake, the steps, and for a failure its cause and the command that repeats it. */
  report: string;
  /** The first line of the cause. */
  failure?: string;
}

const CONFIGURING = WAYS.filter((way) => way !== 'cmake --build');

export async function runSequence({ seed, steps, origin, dir, tool }: SequenceOptions): Promise<SequenceResult> {
  const random = new Random(seed);
  const cmake = cmakes[seed % cmakes.length];
  const world = new World(dir, origin, cmake, tool, random);
  const { versions, patches, ...shape } = world.declared;
  const lines = [`seed ${seed}, CMake ${cmake.version}, ${world.current.generator}, ${JSON.stringify(shape)}`];
  const note = (text: string) => lines.push(`      ${text}`);
  let step = 0;
  try {
    const first = random.pick(CONFIGURING);
    lines.push(`   0. start [${first}]`);
    await compareBuilds(world, first, false, note);
    for (step = 1; step <= steps; step++) {
      const { apply, changesOptions, needsFresh = false } = chooseAction(world, random);
      const done = apply(world, random);
      const mayOnlyBuild = !changesOptions && world.plain.read(`${world.current.name}/CMakeCache.txt`) !== '';
      const way = random.pick(mayOnlyBuild ? WAYS : CONFIGURING);
      if (way === 'cmake --build') {
        // Saving the top list makes the build configure again.
        world.onBoth((machine) => machine.write({ 'CMakeLists.txt': machine.read('CMakeLists.txt') }));
      }
      lines.push(`${`${step}`.padStart(4)}. ${done} [${way}]`);
      await compareBuilds(world, way, needsFresh, note);
    }
    return { report: lines.join('\n') };
  } catch (error) {
    const repeat = `npm run test:sequences -- --seeds ${seed} --steps ${step} --tool ${tool} --keep <folder>`;
    lines.push(error.message.trimEnd(), `To repeat it: ${repeat}`);
    return { report: lines.join('\n'), failure: error.message.split('\n')[0] };
  }
}
