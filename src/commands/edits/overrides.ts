import { readFileSync } from 'node:fs';
import { ownFolder, readAnswers } from '../../build-folder/provider-answers.js';
import type { Interpreter } from '../../language/index.js';
import { isOff } from '../../language/truth.js';
import { type Text, toText } from '../../support/bytes.js';
import { join } from '../../support/path.js';
import { unlessRefused } from '../../support/system-error.js';
import { givenValue } from '../../toolchain/configuration.js';
import type { PlacedSources } from './placed-sources.js';

export interface Override {
  /** The variable or setting. */
  by: string;
  dir: string;
}

/** The overriding variables that a run of the project has seen, with their values. */
export type SeenOverrides = ReadonlyMap<Text, Text>;

const VARIABLE = /^(?:FETCHCONTENT_SOURCE_DIR_(.+)|CPM_(.+)_SOURCE)$/;

/**
 * The sources that the cache, the options, the project's files or a provider plug-in point at another folder, by name in
 * lower case. By default, the project's files count as they were at the last configure.
 */
export function overridesOf(
  { configuration, answers }: PlacedSources,
  seen = seenByCMake(configuration.buildDir),
): Map<string, Override> {
  const { existingCache, cacheEdits, buildDir } = configuration;
  const defined = cacheEdits.flatMap((edit) => (edit.kind === 'define' ? edit.name : []));
  // For content that is populated before project(), tsdeps sets the variable itself.
  const early = givenValue('TSDEPS_EARLY_SOURCES', configuration)?.split(';') ?? [];
  const overrides = new Map<string, Override>();
  const diversions = readAnswers(buildDir)?.fallbacks?.diversions ?? [];
  for (const [name, answer] of answers) {
    const dir = diversions.find(({ signature }) => signature === answer.signature)?.sourceDir;
    if (dir) overrides.set(name, { by: 'a provider plug-in', dir });
  }
  for (const variable of [...[...existingCache.keys()].map(toText), ...defined, ...seen.keys()]) {
    const [, content, cpm] = VARIABLE.exec(variable) ?? [];
    const name = (content ?? cpm)?.toLowerCase();
    const dir = name && (seen.get(variable) ?? givenValue(variable, configuration));
    if (name && dir && !(early.includes(name) && dir === answers.get(name)?.sourceDir))
      overrides.set(name, { by: variable, dir });
  }
  return overrides;
}

/** Does in the interpreter what providers/internal/overrides.cmake does in CMake. The result grows during the round. */
export function watchOverrides(cm: Interpreter): SeenOverrides {
  const seen = new Map<Text, Text>();
  const note = (variable: string) => {
    const value = cm.get(variable);
    if (value && !isOff(value)) seen.set(toText(variable), toText(value));
  };
  cm.watch('contentNameUpper', (access, name) => {
    if (access === 'MODIFIED_ACCESS') note(`FETCHCONTENT_SOURCE_DIR_${name}`);
  });
  cm.watch('CPM_PACKAGE_ALREADY_ADDED', (access, isAdded) => {
    if (access === 'READ_ACCESS' && isOff(isAdded) && isOff(cm.get('CPM_ARGS_FORCE')))
      note(`CPM_${cm.get('CPM_ARGS_NAME')}_SOURCE`);
  });
  return seen;
}

function seenByCMake(buildDir: Text): SeenOverrides {
  const text = unlessRefused(() => readFileSync(join(ownFolder(buildDir), 'overrides'), 'utf8')) ?? '';
  const lines = [...text.matchAll(/^(.+) ([\da-f]+)$/gm)];
  return new Map(lines.map(([, variable = '', hex = '']) => [variable, Buffer.from(hex, 'hex').toString()]));
}
