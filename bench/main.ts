// tsdeps and plain CMake 4.3, side by side.
//
//   npm run bench -- [--rounds 5] [--only <part of a name>] [--cpm <CPM.cmake>] [--project <folder>]…
import { randomUUID } from 'node:crypto';
import { cpSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { cmakes } from '../test/support/cmakes.js';
import { tempDir } from '../test/support/files.js';
import { startServer } from '../test/support/server.js';
import { type Contender, measure, type Run, race } from './measure.js';
import { checksProject, cpmProject, fetchProject, packagesProject, publishDependencies } from './workloads.js';

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    cpm: { type: 'string' },
    project: { type: 'string', multiple: true, default: [] },
  },
});
const given = (path: string) => resolve(process.env.INIT_CWD ?? '.', path);
const reference = cmakes[cmakes.length - 1];
const server = await startServer({ delayMs: 50 });
const dependencies = lazy(() => publishDependencies(server, 20, 'dep'));
const fetching = lazy(() => fetchProject(dependencies()));

/** Each gives tsdeps' side and then the side to compare with. */
const cases: Record<string, () => Contender[] | Promise<Contender[]>> = {
  'configure, empty cache, no lock': () => [cold('configure', fetching()), () => cmake(fetching())],
  'configure, warm cache, new build folder': async () => [await warm(fetching()), () => cmake(fetching())],
  'configure, warm cache, new build folder and environment': async () => {
    const inNewFolder = await warm(fetching());
    const anew = (run: Run) => ({ ...run, env: { ...run.env, JOB: randomUUID() } });
    return [() => anew(inNewFolder()), () => cmake(fetching())];
  },
  'configure again, through the provider': async () => {
    const [ours, theirs] = [tempDir(), tempDir()];
    await measure(tsdeps('configure', fetching(), ours, tempDir()));
    await measure(cmake(fetching(), theirs));
    return [() => cmake(fetching(), ours), () => cmake(fetching(), theirs)];
  },
  'resolve, nothing changed, against `node -e 0`': async () => {
    const again = tsdeps('resolve', fetching(), tempDir(), tempDir());
    await measure(again);
    await measure(again);
    return [() => again, () => ({ program: process.execPath, args: ['-e', '0'] })];
  },
  'configure, 300 packages over 300 prefixes, empty cache': () => againstPlain('configure', packagesProject(300)),
  'first resolve, 60 compile checks': () => againstPlain('resolve', checksProject()),
  'first configure, 60 compile checks': () => againstPlain('configure', checksProject()),
  'first resolve, 200 dependencies, against 20': () => [
    cold('resolve', fetchProject(publishDependencies(server, 200, 'many'))),
    cold('resolve', fetching()),
  ],
  'first resolve, 3,000 prefixes, against 300': () =>
    [3000, 300].map((count) => cold('resolve', packagesProject(count))),
};
const { cpm } = values;
if (cpm !== undefined) {
  cases['configure --link, warm cache, new build folder, against CPM'] = async () => {
    const [source, cache] = [cpmProject(dependencies(), given(cpm)), tempDir()];
    const withCpm = () => ({ ...cmake(source), env: { CPM_SOURCE_CACHE: cache } });
    await measure(withCpm());
    return [await warm(fetching(), '--link'), withCpm];
  };
}
for (const folder of values.project) {
  const copy = lazy(() => {
    const dir = tempDir();
    cpSync(given(folder), dir, { recursive: true, verbatimSymlinks: true });
    return dir;
  });
  const name = basename(given(folder));
  for (const command of ['resolve', 'configure'])
    cases[`first ${command}, ${name}`] = () => againstPlain(command, copy());
}

console.log(
  `CMake ${reference.version}, Node ${process.versions.node}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, medians of ${values.rounds} rounds\n`,
);
console.log('| Case | tsdeps | Other | tsdeps ÷ other | Peak memory of tsdeps |\n| --- | --- | --- | --- | --- |');
for (const [name, prepare] of Object.entries(cases)) {
  if (!name.includes(values.only)) continue;
  const [ours, other] = await race(await prepare(), Number(values.rounds));
  const times = [ours, other].map(({ seconds }) => `${seconds.toFixed(3)} s`).join(' | ');
  console.log(
    `| ${name} | ${times} | ${(ours.seconds / other.seconds).toFixed(2)} | ${ours.peakMegabytes.toFixed(0)} MB |`,
  );
}
await server.stop();

function cmake(source: string, build = tempDir()): Run {
  return { program: reference.path, args: ['-S', source, '-B', build] };
}

function tsdeps(command: string, source: string, build: string, cache: string, ...options: string[]): Run {
  const args = [resolve('bin/tsdeps.js'), command, '--cmake', reference.path, '-S', source, '-B', build, ...options];
  return { program: process.execPath, args, env: { TSDEPS_CACHE_DIR: cache } };
}

function cold(command: string, source: string): Contender {
  return () => {
    rmSync(join(source, 'tsdeps.lock'), { force: true });
    return tsdeps(command, source, tempDir(), tempDir());
  };
}

async function warm(source: string, ...options: string[]): Promise<() => Run> {
  const cache = tempDir();
  const inNewFolder = () => tsdeps('configure', source, tempDir(), cache, ...options);
  await measure(inNewFolder());
  return inNewFolder;
}

function againstPlain(command: string, source: string): Contender[] {
  return [cold(command, source), () => cmake(source)];
}

function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
