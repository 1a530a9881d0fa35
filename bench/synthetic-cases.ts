import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tempDir } from '../test/support/files.js';
import type { TestServer } from '../test/support/server.js';
import { type Contender, measure, type Run } from './measure.js';
import {
  checksProject,
  commandsProject,
  cpmProject,
  fetchProject,
  packagesProject,
  publishDependencies,
} from './workloads.js';

/** Prepares a case, and gives tsdeps' side and then the side to compare with. */
type Case = () => Contender[] | Promise<Contender[]>;

/** The cases on generated projects, by name. `cpm` is the path of a `CPM.cmake` to compare with. */
export function syntheticCases(server: TestServer, program: string, cpm: string | undefined): Record<string, Case> {
  const dependencies = lazy(() => publishDependencies(server, 20, 'dep'));
  const fetching = lazy(() => fetchProject(dependencies()));

  const cases: Record<string, Case> = {
    'configure, empty cache, no lock': () => againstPlain('configure', fetching()),
    'configure, warm cache, new build folder': async () => [await warm(fetching()), () => cmake(fetching())],
    'configure again, through the provider': async () => {
      const [ours, theirs] = [tempDir(), tempDir()];
      await measure(tsdeps('configure', fetching(), ours, tempDir()));
      await measure(cmake(fetching(), theirs));
      return [() => cmake(fetching(), ours), () => cmake(fetching(), theirs)];
    },
    'resolve, nothing changed, against `node -e 0`': async () => {
      const again = tsdeps('resolve', fetching(), tempDir(), tempDir());
      // The first run fetches, and the second still updates files in the cache. Only the third can be replayed.
      for (let run = 0; run < 3; run++) await measure(again);
      return [() => again, () => ({ program: process.execPath, args: ['-e', '0'] })];
    },
    'configure, 300 packages over 300 prefixes, empty cache': () => againstPlain('configure', packagesProject(300)),
    'first resolve, 60 compile checks': () => againstPlain('resolve', checksProject()),
    'first resolve, 200,000 string and list commands': () => againstPlain('resolve', commandsProject()),
    'first configure, 60 compile checks': () => againstPlain('configure', checksProject()),
    'first resolve, 200 dependencies, against 20': () => [
      cold('resolve', fetchProject(publishDependencies(server, 200, 'many'))),
      cold('resolve', fetching()),
    ],
    'first resolve, 3,000 prefixes, against 300': () =>
      [3000, 300].map((count) => cold('resolve', packagesProject(count))),
  };
  if (cpm !== undefined) {
    cases['configure --link, warm cache, new build folder, against CPM'] = async () => {
      const [source, cache] = [cpmProject(dependencies(), cpm), tempDir()];
      const withCpm = () => ({ ...cmake(source), env: { CPM_SOURCE_CACHE: cache } });
      await measure(withCpm());
      return [await warm(fetching(), '--link'), withCpm];
    };
  }
  return cases;

  function cmake(source: string, build = tempDir()): Run {
    return { program, args: ['-S', source, '-B', build] };
  }

  function tsdeps(command: string, source: string, build: string, cache: string, ...options: string[]): Run {
    const args = [resolve('bin/tsdeps.js'), command, '--cmake', program, '-S', source, '-B', build, ...options];
    return { program: process.execPath, args, env: { TSDEPS_CACHE_DIR: cache } };
  }

  function cold(command: string, source: string): Contender {
    return () => {
      rmSync(join(source, 'tsdeps.lock'), { force: true });
      return tsdeps(command, source, tempDir(), tempDir());
    };
  }

  /** Each run has a new build folder and another environment, as a CI job has. */
  async function warm(source: string, ...options: string[]): Promise<() => Run> {
    const cache = tempDir();
    const inNewFolder = () => {
      const session = tsdeps('configure', source, tempDir(), cache, ...options);
      return { ...session, env: { ...session.env, JOB: randomUUID() } };
    };
    await measure(inNewFolder());
    return inNewFolder;
  }

  function againstPlain(command: string, source: string): Contender[] {
    return [cold(command, source), () => cmake(source)];
  }
}

function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
