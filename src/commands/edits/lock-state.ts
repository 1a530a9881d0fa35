import { existsSync, readFileSync } from 'node:fs';
import { hashOfInput, readAnswers } from '../../build-folder/provider-answers.js';
import { takesSavedPatches } from '../../evaluation/pins/current-patches.js';
import { type Session, withSession } from '../../evaluation/session.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import type { Interpreter } from '../../language/index.js';
import { LOCKFILE, type LockEntry } from '../../lock/index.js';
import { savedPatchesOf } from '../../settings/saved-patches.js';
import { arePinned, readSavedPatches } from '../../sources/patches/saved-patch.js';
import { discard } from '../../support/owned-files.js';
import { join, resolve } from '../../support/path.js';
import { hasError, type Problem } from '../../support/problem.js';
import { newTemporaryFolder } from '../../support/reaper.js';
import { statusOf } from '../../support/system-error.js';
import { givenValue } from '../../toolchain/configuration.js';
import { attempt } from '../lock-session.js';
import { type SeenOverrides, watchOverrides } from './overrides.js';
import type { PlacedSources } from './placed-sources.js';

export interface LockState {
  /** For this configuration. Pins that it does not use do not make the lock `outdated`. */
  state: 'current' | 'outdated' | 'missing' | 'unknown';
  /** Why it is `outdated` or `unknown`. */
  reason?: string;
}

/** `overrides` is there if the interpreter had to read the project, and could do so exactly. */
type Examined = LockState & { overrides?: SeenOverrides };

/** Where each kind of generator lists the files whose change makes CMake run again, and how to read that list. */
const INPUT_LISTS: Record<string, (text: string) => string[]> = {
  'CMakeFiles/Makefile.cmake': (text) =>
    /^set\(CMAKE_MAKEFILE_DEPENDS$(.*?)^ *\)/ms.exec(text)?.[1]?.match(/(?<=^ *").*(?="$)/gm) ?? [],
  'build.ninja': (text) =>
    (/: RERUN_CMAKE.*? \| (.*)/.exec(text)?.[1]?.match(/(?:\$.|\S)+/g) ?? []).map((word) =>
      word.replace(/\$(.)/g, '$1'),
    ),
};

/** Whether `--locked` would accept the lock. It opens no connection, and runs none of the project's processes. */
export async function lockState(placed: PlacedSources, options: ResolveOptions): Promise<Examined> {
  if (!placed.lock) return { state: 'missing' };
  const repatched = placed.lock.find((entry) => hasOtherPatches(entry, placed));
  if (repatched) return { state: 'outdated', reason: `the patches of ${repatched.name} have changed` };
  return isAsLastConfigured(placed) ? { state: 'current' } : evaluatedState(placed, options);
}

function hasOtherPatches(entry: LockEntry, { settings, configuration: { sourceDir } }: PlacedSources): boolean {
  if (!takesSavedPatches(entry, { settings, sourceDir })) return false;
  const paths = savedPatchesOf(settings, sourceDir, entry.name)?.paths ?? [];
  return !paths.every(existsSync) || !arePinned(readSavedPatches(paths, sourceDir), entry);
}

/** Whether CMake last generated this build with the provider and this lock, and none of its inputs has changed since. */
function isAsLastConfigured({ configuration, settings }: PlacedSources): boolean {
  const { sourceDir, buildDir, cacheEdits } = configuration;
  const answers = readAnswers(buildDir);
  const before = { ...configuration, cacheEdits: [] };
  const isSame =
    answers?.lock === hashOfInput(join(sourceDir, LOCKFILE)) &&
    answers.settings === settings.map(({ file }) => hashOfInput(file)).join('') &&
    answers.contents.every(({ inputs }) => inputs.every(({ path, sha256 }) => hashOfInput(path) === sha256)) &&
    cacheEdits.every((edit) => edit.kind === 'define' && givenValue(edit.name, before) === edit.value);
  const timeOf = (path: string) => statusOf(resolve(buildDir, path))?.mtimeMs ?? Number.NaN;
  const isCurrent = ([list, read]: [string, (text: string) => string[]]) => {
    const file = join(buildDir, list);
    const inputs = existsSync(file) ? read(readFileSync(file, 'utf8').replaceAll('\r\n', '\n')) : [];
    const hasProvider = inputs.some((path) => /[/\\]internal[/\\]answers\.cmake$/.test(path));
    // CMake writes this file at the end of each configure, but the list only when it differs.
    const time = Math.max(timeOf(list), timeOf('CMakeFiles/cmake.check_cache'));
    return (
      hasProvider && inputs.every((path) => timeOf(path) <= (path.endsWith('CMakeCache.txt') ? time : timeOf(list)))
    );
  };
  return isSame && Object.entries(INPUT_LISTS).some(isCurrent);
}

async function evaluatedState({ configuration }: PlacedSources, options: ResolveOptions): Promise<Examined> {
  const { evaluateWithPackages } = await import('../../packages/index.js');
  const folders = { sourceDir: undefined, buildDir: undefined, cmakeArgs: configuration.configureArgs };
  const strict = {
    ...options,
    ...folders,
    cmake: configuration.cmake.path,
    locked: true,
    offline: true,
    onProgress: undefined,
  };
  const scratch = newTemporaryFolder();
  const problems: Problem[] = [];
  const seen = new WeakMap<Interpreter, SeenOverrides>();
  const overrides = await attempt(problems, () =>
    withSession(
      strict,
      async (session) => {
        const reading: Session = { ...session, buildsNothing: true, guessesChecks: true };
        const { cm, content } = await evaluateWithPackages(reading, ({ cm }) => seen.set(cm, watchOverrides(cm)));
        const { diagnostics } = cm;
        problems.push(...diagnostics.problems);
        for (const { step } of content.externals) {
          const refusal = step && session.sourceCache.refusal(step.request);
          if (refusal && !diagnostics.speculating) problems.push(refusal.problem);
        }
        return diagnostics.incomplete || diagnostics.speculating ? undefined : seen.get(cm);
      },
      { readOnly: true, scratchDir: join(scratch, 'scratch') },
    ),
  ).finally(() => discard(scratch));
  const brief = ({ message }: Problem) =>
    message.replace(/,? (?:and|but) this run may not \w+ \w+(?: lock)?/, '').replace(/\s*\n\s*/g, ' ');
  const outdated = problems.find(({ code }) => code === 'lockfile-outdated');
  if (outdated) return { state: 'outdated', reason: brief(outdated) };
  if (overrides && !hasError(problems)) return { state: 'current', overrides };
  const error = problems.find(({ severity }) => severity === 'error');
  return { state: 'unknown', reason: error ? brief(error) : 'only a configure can tell what the project asks for' };
}
