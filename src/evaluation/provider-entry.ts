import { EndOfRound } from '../language/errors.js';
import type { Interpreter } from '../language/index.js';
import { splitList } from '../language/lists.js';
import { absolutePath } from '../language/paths.js';
import type { Populated } from '../sources/fetch-content.js';
import { type Bytes, type Text, toBytes, toText, upperCase } from '../support/bytes.js';
import { providerPath } from '../support/locations.js';
import type { Problem } from '../support/problem.js';

const INCLUDES = 'CMAKE_PROJECT_TOP_LEVEL_INCLUDES';
/** Lists the names whose `FETCHCONTENT_SOURCE_DIR_<NAME>` was set by `tsdeps configure` and not by the user. */
const EARLY_SOURCES = 'TSDEPS_EARLY_SOURCES';

/** Works out from one round how to make real CMake load the provider, without changing the project. */
export class ProviderEntry {
  private readonly given: Bytes | undefined;
  private readonly earlierSources: Bytes[];
  private lastServed: Bytes[] = [];
  /** The project or the user already includes a tsdeps provider. */
  isReached = false;
  /** The file from `tsdeps init` has run. It gives way to a provider that is named directly. */
  private hasLoader = false;
  private wasRead = false;
  /** Set at the first `project()`. `otherVariable` loads the provider if the project sets `INCLUDES` itself. */
  private start: { name: Bytes; setsIncludes: boolean; dropsGiven: boolean; otherVariable: Bytes } | undefined;

  /** The files that had been read at the first `project()`. */
  filesBeforeProject: Bytes[] | undefined;

  /** With `end`, the round stops at the first `project()`, or after the toolchain file that it runs. */
  constructor(cm: Interpreter, end: false | 'project' | 'toolchain-file') {
    this.given = cm.cache.value(INCLUDES);
    this.earlierSources = splitList(cm.cache.value(EARLY_SOURCES));
    for (const name of this.earlierSources) cm.cache.entries.delete(overrideOf(name));
    cm.watch(INCLUDES, (access) => {
      this.wasRead ||= access.endsWith('READ_ACCESS');
    });
    cm.commands.addBuiltIn({
      _tsdeps_provider_reached: ([by]) => {
        if (by === 'loader') this.hasLoader = true;
        else this.isReached = true;
      },
    });
    cm.commands.wrap('provider-entry', 'project', (args, next) => {
      this.start ??= this.describeStart(args[0] ?? '', cm);
      if (!end) return next(args);
      this.filesBeforeProject = [...cm.loadedFiles];
      const includes = this.start?.setsIncludes ? splitList(cm.get(INCLUDES)) : this.others();
      const single = ['CMAKE_PROJECT_INCLUDE', 'CMAKE_PROJECT_INCLUDE_BEFORE'].flatMap((name) => cm.get(name) || []);
      this.isReached ||= namesProvider([...includes, ...single.filter((file) => !isInstalledProvider(file))], cm);
      if (end === 'toolchain-file' && cm.get('CMAKE_TOOLCHAIN_FILE') && !cm.get('CMAKE_SYSTEM_LOADED')) next(args);
      throw new EndOfRound();
    });
  }

  /** The name in the first `project()`. */
  get projectName(): Bytes {
    return this.start?.name ?? '';
  }

  /** Whether an earlier `tsdeps configure` has pointed CMake at this content. */
  isServed({ name }: Populated): boolean {
    return this.earlierSources.includes(name);
  }

  /** The options that `tsdeps configure` adds. `early` is the content that it placed before `project()`. */
  configureArgs(early: readonly Populated[]): Text[] {
    const names = new Set([...this.earlierSources, ...this.lastServed]);
    const stale = names.size > 0 ? [EARLY_SOURCES, ...[...names].map(overrideOf)] : [];
    this.lastServed = early.map(({ name }) => name);
    return [
      ...this.providerArgs(),
      ...stale.map((name) => `-U${name}`),
      ...early.map(({ name, sourceDir }) => `-D${overrideOf(name)}:PATH=${sourceDir}`),
      ...(early.length > 0 ? [`-D${EARLY_SOURCES}:INTERNAL=${early.map(({ name }) => name).join(';')}`] : []),
    ].map(toText);
  }

  /** For a user who runs CMake by hand. */
  warnings(): Problem[] {
    if (this.isReached || this.hasLoader || !this.start?.dropsGiven) return [];
    const message = `The project sets ${INCLUDES} itself, which drops a provider that is given there.`;
    const hint = `Use \`tsdeps configure\`, or pass the provider as -D${toText(this.start.otherVariable)}=${providerPath()}.`;
    return [{ code: 'provider-displaced', severity: 'warning', message, hint }];
  }

  private providerArgs(): Bytes[] {
    if (this.isReached) return [];
    if (this.start?.setsIncludes) return [`-D${this.start.otherVariable}=${toBytes(providerPath())}`];
    // It goes first, because CMake keeps the last provider, and the user's own must win.
    return [`-D${INCLUDES}=${[toBytes(providerPath()), ...this.others()].join(';')}`];
  }

  /** The user's includes, without the provider of this or another installation. */
  private others(): Bytes[] {
    return splitList(this.given).filter((file) => !isInstalledProvider(file));
  }

  private describeStart(name: string, cm: Interpreter): ProviderEntry['start'] {
    const isSet = cm.scope.get(INCLUDES) !== undefined;
    const named = `CMAKE_PROJECT_${name}_INCLUDE`;
    return {
      name,
      setsIncludes: isSet || cm.cache.value(INCLUDES) !== this.given,
      dropsGiven: isSet && !this.wasRead,
      otherVariable: cm.get(named) === undefined ? named : 'CMAKE_PROJECT_INCLUDE',
    };
  }
}

function isInstalledProvider(file: Bytes): boolean {
  return file.endsWith('/providers/tsdeps.cmake');
}

/** Whether one of these includes is a tsdeps provider, installed or vendored, or the file from `tsdeps init`. */
function namesProvider(files: readonly string[], cm: Interpreter): boolean {
  const read = (file: string) => cm.host.fs.read(absolutePath(file, cm.directory.sourceDir));
  return files.some((file) => read(file)?.includes('_tsdeps_provider_reached'));
}

function overrideOf(name: Bytes): Bytes {
  return `FETCHCONTENT_SOURCE_DIR_${upperCase(name)}`;
}
