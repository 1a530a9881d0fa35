// The store's record `survey <hash>`, part of the cache's format 1: a `StoredEvaluation`.

import type { Session } from '../../evaluation/session.js';
import type { Interpreter } from '../../language/index.js';
import { splitList } from '../../language/lists.js';
import { isAbsolute } from '../../language/paths.js';
import { noteKey } from '../../store/fact-cache.js';
import { type Bytes, type Text, toText } from '../../support/bytes.js';
import { digest } from '../../support/digest.js';
import {
  ABSENT,
  type Input,
  pathInput,
  summarize,
  type Values,
  valueInput,
  whyStale,
} from '../../support/freshness.js';
import { delimiter, fromSystem, isWithin } from '../../support/path.js';
import { logReuse } from '../../support/troubleshooting.js';
import { COMPILER_ENVIRONMENT } from '../../toolchain/probe-project/steering.js';
import type { Sources } from '../registry/package-sources.js';
import type { TargetNames } from '../resolved-package.js';
import type { Requirement } from '../versions/requirement.js';
import { type BuildKey, SYSTEM_ENVIRONMENT } from './build-key.js';
import { type EvaluatedSource, type PackageToBuild, targetNamesOf } from './evaluate-source.js';
import { unlistedHeaders } from './windows-reads.js';

/** The result of evaluating a source on this machine. */
export interface StoredEvaluation {
  key: BuildKey;
  targets: TargetNames;
  /** Its requirements, none of which had a source. The name of this field is part of the format. */
  demands: Omit<Requirement, 'settings'>[];
  /** The other packages that it asked for, which the settings did not name. */
  unnamed: Text[];
  /** The record is valid while these environment variables are unchanged. */
  environment: Input[];
  /** The same for programs, folders and installed files. Earlier releases wrote '' for a missing one. */
  stamps: [path: Text, stamp: string][];
}

const METHOD = 4;
const COMPILERS: Record<string, string> = { CC: 'CMAKE_C_COMPILER', CXX: 'CMAKE_CXX_COMPILER' };

/**
 * Stores the evaluation of a package's source, which takes as long as its configure. It does so only for a source that
 * needs no other source, runs no check or process and reads no registry, because only then can all its inputs be listed.
 */
export class EvaluationCache {
  private readonly key: string;
  private readonly what: string;
  private readonly summary: Values;

  constructor(
    content: string,
    { title, recipe, settings }: PackageToBuild,
    private readonly session: Session,
  ) {
    const { cmake, generator, env } = session.configuration;
    const environment = Object.entries(env)
      .filter(([name]) => COMPILER_ENVIRONMENT.test(name) || SYSTEM_ENVIRONMENT.includes(name))
      // These only choose a compiler, and CMake sets them while it configures.
      .filter(([name]) => !settings.build[COMPILERS[name] ?? ''])
      .sort()
      .concat(unlistedHeaders(session.configuration));
    const facts = [METHOD, content, title, recipe, settings, cmake.path, cmake.version, generator, environment];
    this.what = `the evaluation of ${title}`;
    const parts = { 'its source': content, 'one of its options': JSON.stringify(recipe), CMake: cmake.version };
    this.summary = summarize({ ...Object.fromEntries(environment), ...settings.build, ...settings.search, ...parts });
    this.key = `survey ${digest(JSON.stringify(facts))}`;
  }

  async recall({ names }: Sources): Promise<StoredEvaluation | undefined> {
    const stored = await this.session.sourceCache.store.recall<StoredEvaluation>(this.key);
    const named = stored?.unnamed.find((name) => names?.includes(name.toLowerCase()) ?? true);
    const stamps =
      stored?.stamps.map(([name, state]): Input => ({ kind: 'stamp', name, state: state || ABSENT })) ?? [];
    const whyAbsent = noteKey(this.session.cacheDir, this.what, this.summary);
    const change = stored ? whyStale([...stored.environment, ...stamps], this.session.configuration.env) : whyAbsent;
    const reason = named === undefined ? change : `the settings name ${named} now`;
    return logReuse(this.what, reason) ? stored : undefined;
  }

  async remember(key: BuildKey, evaluated: EvaluatedSource): Promise<void> {
    const { evaluation, requestLog, reads } = evaluated;
    const { cm, finder, content } = evaluation;
    const { names, settingsOf } = requestLog.solver.sources;
    const asked = [...new Set(finder.requests.map(({ name }) => toText(name)))];
    const isSelfContained =
      requestLog.served.length + content.populated.length + content.downloads.length + content.externals.length === 0 &&
      key.isComplete &&
      !reads.ranPrograms &&
      !reads.readsRegistry &&
      !key.conditions.some(({ kind }) => kind === 'unknown') &&
      !asked.some((name) => name !== requestLog.inPackage?.name && settingsOf(name).use);
    if (!isSelfContained) return;
    const paths = new Set([...reads.touched, ...cm.loadedFiles, ...compilerPaths(cm)]);
    const outside = [...paths].filter((path) => isAbsolute(path) && !isWithin(path, cm.project.top.binaryDir));
    const { env } = this.session.configuration;
    const stored: StoredEvaluation = {
      key,
      targets: targetNamesOf(evaluated),
      demands: requestLog.requirements.map(({ settings, ...requirement }) => requirement),
      unnamed: asked.filter((name) => names && !names.includes(name.toLowerCase())),
      environment: [...reads.asked]
        .map(toText)
        .flatMap((name) => (name in COMPILERS ? [] : valueInput('environment', name, env[name]))),
      stamps: outside.map(toText).map((path) => [path, pathInput('stamp', path).state]),
    };
    await this.session.sourceCache.store.remember(this.key, stored);
  }
}

/** The compilers, and where another would be found first. */
function compilerPaths(cm: Interpreter): Bytes[] {
  const ofLanguage = (language: string) => [
    cm.get(`CMAKE_${language}_COMPILER`) ?? '',
    ...splitList(cm.get(`CMAKE_${language}_IMPLICIT_LINK_DIRECTORIES`)),
  ];
  const languages = splitList(cm.project.properties.get('ENABLED_LANGUAGES'));
  // On macOS, /usr/bin/cc starts the compiler of the Xcode that `xcode-select` has linked here.
  const xcode = process.platform === 'darwin' ? ['/var/db/xcode_select_link'] : [];
  const programFolders = cm.env.get('PATH')?.split(delimiter) ?? [];
  return [...languages.flatMap(ofLanguage), ...xcode, ...programFolders.map((folder) => fromSystem(folder))];
}
