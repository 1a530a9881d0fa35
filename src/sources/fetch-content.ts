import type { Interpreter } from '../language/index.js';
import { parseKeywords } from '../language/keywords.js';
import { absolutePath } from '../language/paths.js';
import { withVariableScope } from '../language/scoping.js';
import type { Call } from '../language/syntax/tree.js';
import { isOff, isOn } from '../language/truth.js';
import type { Bytes } from '../support/bytes.js';
import { hashOfBytes, lowerCase, toBytes } from '../support/bytes.js';
import { ProblemError } from '../support/problem.js';
import { cpmCacheDiffers, watchCpmRepeats, wouldSharePatches } from './cpm.js';
import type { FetchedSource } from './fetch-request.js';
import { leftToCMake } from './not-pinned.js';
import { onlyFileOf } from './obtain-with-download.js';
import { previewPatch } from './patches/copy-patch.js';
import type { PopulateContext } from './populate-context.js';
import { type FetchedPopulation, isFilled, type Population, placeOf, readPopulation } from './population.js';
import { readAtCaller, requestSite } from './request-site.js';
import type { RoundFetches } from './round-fetches.js';

/** All the FetchContent calls for one name. */
export interface Content {
  /** In the case in which it was first written. */
  name: Bytes;
  /** The call stack of each declaration and each request, in order. */
  stacks: Call[][];
  /** In order. CMake uses only the first. */
  declarations: Declaration[];
  /** Absent until it is populated, and when an installed package is used instead. */
  sourceDir?: Bytes;
}

export interface Declaration {
  args: readonly Bytes[];
  stack: readonly Call[];
}

/** A population and its result. */
export interface Populated extends Population {
  fetched?: FetchedSource;
  placeAhead: boolean;
  /** CMake will not ask the provider for it: it comes before `project()`, or CPM has it in its cache. */
  isUnasked?: boolean;
  /** Only for content populated before the first `project()`: the arguments of its declaration. */
  earlyDetails?: Bytes;
}

/** The internal function that every population goes through: the first up to CMake 3.29, the second since. */
const WORKERS = ['__fetchcontent_directpopulate', '__fetchcontent_dopopulation'];

/**
 * FetchContent in one round. CMake's own module runs unchanged, so its rules for declarations, overrides and redirects
 * are exact for that version. Only its download step is replaced, as it is in the provider.
 */
export class FetchContent {
  /** By name in lower case. */
  readonly contents = new Map<Bytes, Content>();
  readonly populated: Populated[] = [];
  private hasFoundGit = false;

  constructor(
    private readonly cm: Interpreter,
    private readonly context: PopulateContext,
    private readonly fetches: RoundFetches,
    /** Lets a plug-in or `tsdeps.json` substitute another population for the declared one. */
    private readonly steer = (declared: Population) => declared,
  ) {
    for (const worker of WORKERS) cm.commands.wrap('sources', worker, (args) => this.populate(args));
    cm.commands.observe('sources', 'fetchcontent_declare', ([name = '', ...args]) => {
      this.noteRequests([name]);
      contentOf(this.contents, name).declarations.push({ args, stack: [...cm.calls] });
    });
    watchCpmRepeats(cm, (name, args) =>
      this.contents.get(lowerCase(name))?.declarations.push({ args, stack: [...cm.calls] }),
    );
    cm.commands.observe('sources', 'fetchcontent_populate', (args) => this.noteRequests(args.slice(0, 1)));
    cm.commands.observe('sources', 'fetchcontent_makeavailable', (args) => this.noteRequests(args));
    cm.commands.observe('sources', 'fetchcontent_setpopulated', ([name = '', ...rest]) => {
      const { SOURCE_DIR: sourceDir } = parseKeywords(rest, { SOURCE_DIR: 'value', BINARY_DIR: 'value' });
      if (sourceDir) contentOf(this.contents, name).sourceDir = absolutePath(sourceDir, cm.directory.sourceDir);
    });
    // When fully disconnected, the module would skip the population. Let it through, so that the cache can answer.
    cm.watch('FETCHCONTENT_FULLY_DISCONNECTED', (access, value) => {
      if (access !== 'READ_ACCESS' || isOff(value) || cm.get('contentDetails') === undefined) return;
      cm.scope.set('FETCHCONTENT_FULLY_DISCONNECTED', 'OFF');
      cm.scope.set('_tsdeps_disconnected', 'TRUE');
    });
  }

  private noteRequests(names: Bytes[]): void {
    for (const name of names) contentOf(this.contents, name).stacks.push([...this.cm.calls]);
  }

  private populate(args: Bytes[]): void {
    const { cm } = this;
    const property = (suffix: string) => cm.project.properties.get(`_FetchContent_${args[0]}_${suffix}`);
    const mode = { direct: isOn(property('direct_population')), disconnected: cm.isOn('_tsdeps_disconnected') };
    // Errors are reported at the declaration. The long form of FetchContent_Populate is its own declaration.
    const isDeclared = args.includes('UPDATE_DISCONNECTED') && property('savedDetails') !== undefined;
    const site = requestSite(isDeclared ? (contentOf(this.contents, args[0] ?? '').stacks[0] ?? []) : cm.calls);
    const population = readAtCaller(cm, () => this.steer(readPopulation(args, mode, this.context)), site);
    const { name, sourceDir, binaryDir } = population;
    const destination = absolutePath(sourceDir, '/');
    cm.set(`${name}_SOURCE_DIR`, sourceDir);
    cm.set(`${name}_BINARY_DIR`, binaryDir);
    contentOf(this.contents, name).sourceDir = destination;
    if (args.includes('GIT_REPOSITORY')) this.findGit();
    cm.host.fs.makeDirectory(absolutePath(binaryDir, '/'));
    const { plan } = population;
    const download = plan.kind === 'fetch' && plan.request.download ? [toBytes(plan.request.download)] : [];
    const places = [absolutePath(placeOf(population), '/'), ...download];
    const placeAhead = places.every((place) => this.fetches.mayPlaceAhead(place));
    const fetched = this.take(population, destination, site);
    const earlyDetails =
      cm.get('PROJECT_NAME') === undefined ? (isDeclared ? property('savedDetails') : '') : undefined;
    let populated = { ...population, fetched, placeAhead, earlyDetails, isUnasked: earlyDetails !== undefined };
    if (plan.kind === 'fetch' && fetched) {
      const isCpms = this.fetches.isHidden(destination) || wouldSharePatches(population, this.context);
      if (isCpms) populated = { ...populated, ...this.withCpmCache({ ...population, plan, fetched }) };
      this.show({ ...populated, plan, fetched }, site);
    }
    this.populated.push(populated);
  }

  /** Real CPM will find its cache folder and fetch nothing, so the signature is the hash of the folder to use. */
  private withCpmCache(population: FetchedPopulation) {
    const { name } = population;
    const cached = absolutePath(population.sourceDir, '/');
    const sourceDir = this.context.placeForCpmSource(population);
    if (sourceDir !== cached) {
      if (!population.plan.request.patch?.saved) this.fetches.warn(cpmCacheDiffers(name, cached));
      this.cm.set(`${name}_SOURCE_DIR`, sourceDir);
      contentOf(this.contents, name).sourceDir = sourceDir;
    }
    return { sourceDir, signature: hashOfBytes(sourceDir), placeAhead: true, isUnasked: true };
  }

  /** Mounts a source in the overlay, so that scripts see it as the build will. */
  private show(population: FetchedPopulation, site: Call | undefined): void {
    const { name, plan, fetched, sourceDir } = population;
    const place = absolutePath(placeOf(population), '/');
    const stored = plan.file === undefined ? fetched.tree.dir : onlyFileOf(fetched.tree);
    const isInPlace = this.context.isInPlace(population);
    this.fetches.mount(place, isInPlace ? undefined : stored);
    if (fetched.download !== undefined && plan.download !== undefined && plan.download !== place)
      this.fetches.mount(plan.download, fetched.download);
    const failure = plan.copyPatch && !isInPlace && previewPatch(name, plan.copyPatch, sourceDir, this.cm);
    if (failure) this.fetches.warn(failure, site);
  }

  /** CMake's own population calls `find_package(Git)`, and projects rely on the `GIT_EXECUTABLE` that it caches. */
  private findGit(): void {
    if (this.hasFoundGit && !isOff(this.cm.get('GIT_EXECUTABLE'))) return;
    this.hasFoundGit = true;
    withVariableScope(this.cm, () => this.cm.invoke('find_package', ['Git', 'QUIET']));
  }

  private take(population: Population, destination: Bytes, site: Call | undefined): FetchedSource | undefined {
    const { name, plan } = population;
    const isThere = isFilled(population, this.context);
    if (plan.kind === 'cmake' && plan.keyword === undefined && plan.preview) {
      const outcome = this.fetches.take(plan.preview, destination);
      if (outcome instanceof ProblemError && !isThere) this.fetches.fail(outcome, site);
      if (outcome && !(outcome instanceof ProblemError)) this.fetches.mount(destination, outcome.tree.dir);
    } else if (plan.kind === 'cmake') {
      if (plan.keyword) this.fetches.reportUnpinned(leftToCMake(name, plan.keyword), { site });
      if (!isThere) this.cm.diagnostics.noteGap();
    }
    if (plan.kind !== 'fetch') return undefined;
    const outcome = this.fetches.take(plan.request, destination);
    if (outcome instanceof ProblemError) {
      if (!(plan.request.disconnected && isThere)) this.fetches.fail(outcome, site);
      return undefined;
    }
    return outcome;
  }
}

/** The record for a name, which is added if it is new. */
export function contentOf(contents: Map<Bytes, Content>, name: Bytes): Content {
  const content = contents.get(lowerCase(name)) ?? { name, stacks: [], declarations: [] };
  contents.set(lowerCase(name), content);
  return content;
}
