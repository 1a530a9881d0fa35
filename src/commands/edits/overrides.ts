import { readAnswers } from '../../build-folder/provider-answers.js';
import { toText } from '../../support/bytes.js';
import { givenValue } from '../../toolchain/configuration.js';
import type { PlacedSources } from './placed-sources.js';

export interface Override {
  /** The variable or setting. */
  by: string;
  dir: string;
}

const VARIABLE = /^(?:FETCHCONTENT_SOURCE_DIR_(.+)|CPM_(.+)_SOURCE)$/;

/** The sources that the cache, the options or a provider plug-in point at another folder, by name in lower case. */
export function overridesOf({ configuration, answers }: PlacedSources): Map<string, Override> {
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
  for (const variable of [...[...existingCache.keys()].map(toText), ...defined]) {
    const [, content, cpm] = VARIABLE.exec(variable) ?? [];
    const name = (content ?? cpm)?.toLowerCase();
    const dir = name && givenValue(variable, configuration);
    if (name && dir && !(early.includes(name) && dir === answers.get(name)?.sourceDir))
      overrides.set(name, { by: variable, dir });
  }
  return overrides;
}
