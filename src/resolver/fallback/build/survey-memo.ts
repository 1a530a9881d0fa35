// The store's record `survey <hash>`, part of the cache's format 1: a `Memo`.
import { delimiter } from 'node:path';
import { toText } from '../../../language/bytes.js';
import { splitList } from '../../../language/lists.js';
import { isWithin } from '../../../language/paths.js';
import { digest } from '../../../support/digest.js';
import { hasError } from '../../../support/problem.js';
import { stampOf } from '../../../toolchain/stamp.js';
import { COMPILER_ENVIRONMENT } from '../../../toolchain/stand-in/steering.js';
import type { Run } from '../../run.js';
import type { Demand } from '../demand.js';
import type { TargetNames } from '../provision.js';
import type { Sources } from '../sources/sources.js';
import { foreignPaths } from './foreign-paths.js';
import { type Inspection, type Target, targetNamesOf } from './inspect.js';

/** What the evaluation of a source came to on this machine. */
export interface Memo {
  /** The key of its build. */
  id: string;
  targets: TargetNames;
  /** None of them had a source. */
  demands: Omit<Demand, 'settings'>[];
  /** The other packages that it asked for, which the settings did not name. */
  unnamed: string[];
  inputs: string[];
  /** It holds while these programs, folders and installed files stay as they were. */
  stamps: [path: string, stamp: string][];
}

const SEARCH_ENVIRONMENT = /^PKG_CONFIG|_(?:ROOT|DIR)$/;
const METHOD = 3;
const COMPILERS: Record<string, string> = { CC: 'CMAKE_C_COMPILER', CXX: 'CMAKE_CXX_COMPILER' };

/** Spares other projects the evaluation of a source that needs no other source, which costs as much as its configure. */
export class SurveyMemo {
  private readonly key: string;

  constructor(
    content: string,
    { title, recipe, settings }: Target,
    private readonly run: Run,
  ) {
    const { cmake, generator, env } = run.configuration;
    const environment = Object.entries(env)
      .filter(([name]) => COMPILER_ENVIRONMENT.test(name) || SEARCH_ENVIRONMENT.test(name))
      // These only choose a compiler, and CMake sets them while it configures.
      .filter(([name]) => !settings.build[COMPILERS[name] ?? ''])
      .sort();
    const facts = [METHOD, content, title, recipe, settings, cmake.path, cmake.version, generator, environment];
    this.key = `survey ${digest(JSON.stringify(facts))}`;
  }

  async recall({ names }: Sources): Promise<Memo | undefined> {
    const memo = await this.run.supply.store.recall<Memo>(this.key);
    const isNamedNow = memo?.unnamed.some((name) => names?.includes(name.toLowerCase()) ?? true);
    return !isNamedNow && memo?.stamps.every(([path, stamp]) => stampOf(path) === stamp) ? memo : undefined;
  }

  async remember(id: string, inspection: Inspection): Promise<void> {
    const { evaluation, ledger } = inspection;
    const { cm, finder, content, toolchainScripts } = evaluation;
    const { names, settingsOf } = ledger.plan.sources;
    const asked = [...new Set(finder.requests.map(({ name }) => toText(name)))];
    const isSelfContained =
      ledger.served.length + content.populated.length + content.downloads.length === 0 &&
      !cm.diagnostics.incomplete &&
      !hasError(cm.diagnostics.problems) &&
      !asked.some((name) => name !== ledger.subject?.name && settingsOf(name).use) &&
      ![...toolchainScripts.values()].some((text) => text.includes('ENV{'));
    if (!isSelfContained) return;
    const inputs = [...toolchainScripts.keys()].map(toText);
    const memo: Memo = {
      id,
      targets: targetNamesOf(inspection),
      demands: ledger.demands.map(({ settings, ...demand }) => demand),
      unnamed: asked.filter((name) => names && !names.includes(name.toLowerCase())),
      inputs,
      stamps: [...new Set([...inputs, ...machinePaths(inspection)])].map((path) => [path, stampOf(path)]),
    };
    await this.run.supply.store.remember(this.key, memo);
  }
}

/** The compilers, what was found installed, and where another of either would most likely appear. */
function machinePaths(inspection: Inspection): string[] {
  const { cm, finder } = inspection.evaluation;
  const languages = splitList(cm.project.properties.get('ENABLED_LANGUAGES'));
  const inEnvironment = (name: string) => cm.env.get(name)?.split(delimiter) ?? [];
  const prefixes = [
    ...['CMAKE_PREFIX_PATH', 'CMAKE_SYSTEM_PREFIX_PATH'].flatMap((name) => splitList(cm.get(name))),
    ...inEnvironment('CMAKE_PREFIX_PATH'),
  ];
  const libraries = ['lib', 'lib64', 'share', `lib/${cm.get('CMAKE_LIBRARY_ARCHITECTURE') ?? ''}`];
  const folders = ['include', ...libraries.flatMap((folder) => [folder, `${folder}/cmake`, `${folder}/pkgconfig`])];
  const paths = [
    ...languages.flatMap((language) => [
      cm.get(`CMAKE_${language}_COMPILER`) ?? '',
      ...splitList(cm.get(`CMAKE_${language}_IMPLICIT_LINK_DIRECTORIES`)),
    ]),
    ...inEnvironment('PATH'),
    ...splitList(cm.get('CMAKE_PREFIX_PATH')),
    ...prefixes.flatMap((prefix) => folders.map((folder) => `${prefix}/${folder}`)),
    ...finder.requests.flatMap(({ file = '', searches }) => [file, ...searches.map(({ result = '' }) => result)]),
  ];
  const outside = paths.filter((path) => path.startsWith('/') && !isWithin(path, cm.project.top.binaryDir));
  return [...outside.map(toText), ...foreignPaths(inspection)];
}
