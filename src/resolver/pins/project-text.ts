import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { GO_BETWEENS } from '../../content/request-site.js';
import { toBytes, toNativePath, toText } from '../../language/bytes.js';
import { ParseError } from '../../language/errors.js';
import { isWithin } from '../../language/paths.js';
import { ParseCache } from '../../language/syntax/parse-cache.js';
import type { Call, Statement } from '../../language/syntax/tree.js';
import type { LockEntry } from '../../lock/lockfile.js';

export const TOP_FILE = 'CMakeLists.txt';

/** A call as it stands in a file, whether it ran or not. */
export interface WrittenCall extends Call {
  /** It lies in a branch of an `if`. */
  isGuarded: boolean;
  /** The function or macro that it lies in, in lower case. */
  within?: string;
}

/** Its paths are bytes. */
export interface TextSources {
  projectDir: string;
  buildDir?: string;
  /** The source folders of the dependencies at hand, by name. */
  folders?: ReadonlyMap<string, string>;
  /** The files that an evaluation read. */
  loaded?: readonly string[];
  read?: (path: string) => string | undefined;
  list?: (path: string) => readonly string[] | undefined;
  parseCache?: ParseCache;
}

/** The CMake files of a project and its dependencies. A label names one as the lock does: `path` or `name:path`. */
export class ProjectText {
  private readonly sources: Required<Omit<TextSources, 'buildDir'>> & TextSources;
  private readonly calls = new Map<string, WrittenCall[]>();

  constructor(sources: TextSources) {
    const disk = { read: readFromDisk, list: listOnDisk };
    this.sources = { folders: new Map(), loaded: [], ...disk, parseCache: new ParseCache(), ...sources };
  }

  /** The calls in the labelled files, and in what was read of the project and of the named dependencies. */
  callsFor({ pin }: LockEntry, labels: readonly string[], owners: readonly (string | undefined)[]): WrittenCall[] {
    const loaded = this.sources.loaded.filter((path) => [undefined, ...owners].includes(this.ownerOf(path)));
    const paths = new Set([...labels.flatMap((label) => this.pathOf(label) ?? []), ...loaded]);
    // CPM only passes declarations on, but its bootstrap, which has the same name, makes a download.
    return [...paths]
      .filter((path) => pin.type === 'file' || !GO_BETWEENS.test(path))
      .flatMap((path) => this.callsAt(path));
  }

  /** The dependency that a file belongs to. A folder that holds the project itself does not count as one. */
  ownerOf(path: string): string | undefined {
    const { folders, projectDir } = this.sources;
    const around = [...folders].filter(([, dir]) => isWithin(path, dir) && !isWithin(projectDir, dir));
    return around.sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
  }

  /** Undefined for a file of this machine or of this build. */
  labelOf(path: string): string | undefined {
    const { folders, projectDir } = this.sources;
    const owner = this.ownerOf(path);
    if (owner !== undefined) return `${owner}:${toText(posix.relative(folders.get(owner) ?? '', path))}`;
    return isWithin(path, projectDir) && !this.isGenerated(path) ? toText(posix.relative(projectDir, path)) : undefined;
  }

  /** Such as a toolchain file, or the config file of an installed package. */
  isOfMachine(path: string): boolean {
    return this.labelOf(path) === undefined && !this.isGenerated(path);
  }

  private isGenerated(path: string): boolean {
    const { projectDir, buildDir } = this.sources;
    return buildDir !== undefined && !isWithin(projectDir, buildDir) && isWithin(path, buildDir);
  }

  has(owner: string): boolean {
    return this.sources.folders.has(owner);
  }

  read(path: string): string | undefined {
    return this.sources.read(path);
  }

  /** The files whose paths have these parts, from the folder of the file `from` or from the root of its project. */
  filesLike(parts: readonly (string | RegExp)[], from: string): string[] {
    const { folders, projectDir, list } = this.sources;
    const step = (dirs: string[], part: string | RegExp) =>
      dirs.flatMap((dir) => {
        const names = typeof part === 'string' ? [part] : (list(dir) ?? []).filter((name) => part.test(name));
        return names.map((name) => posix.join(dir, name));
      });
    const starts = [posix.dirname(from), folders.get(this.ownerOf(from) ?? '') ?? projectDir];
    return parts.reduce(step, starts).filter((path) => this.labelOf(path) && this.read(path) !== undefined);
  }

  private pathOf(label: string): string | undefined {
    const owner = ownerOfLabel(label);
    const dir = owner === undefined ? this.sources.projectDir : this.sources.folders.get(owner);
    return dir && posix.join(dir, posix.normalize(`/${toBytes(label.slice(label.indexOf(':') + 1))}`));
  }

  callsAt(path: string): WrittenCall[] {
    const calls = this.calls.get(path) ?? flatten(this.parse(path), { isGuarded: false });
    this.calls.set(path, calls);
    return calls;
  }

  private parse(path: string): Statement[] {
    try {
      return this.sources.parseCache.parse(this.sources.read(path) ?? '', path);
    } catch (error) {
      if (error instanceof ParseError) return [];
      throw error;
    }
  }
}

export function filesOf({ declaredIn = [TOP_FILE] }: LockEntry): string[] {
  return declaredIn;
}

export function ownerOfLabel(label: string): string | undefined {
  return /^([^:]+):/.exec(label)?.[1];
}

function flatten(statements: readonly Statement[], place: Pick<WrittenCall, 'isGuarded' | 'within'>): WrittenCall[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'call') return [{ ...statement, ...place }];
    if (statement.kind === 'if')
      return statement.branches.flatMap(({ body }) => flatten(body, { ...place, isGuarded: true }));
    const { kind, head, body } = statement;
    const within = kind === 'function' || kind === 'macro' ? head.args[0]?.text.toLowerCase() : place.within;
    return [{ ...head, ...place }, ...flatten(body, { ...place, within })];
  });
}

function readFromDisk(path: string): string | undefined {
  try {
    return readFileSync(toNativePath(path), 'latin1');
  } catch {
    return undefined;
  }
}

function listOnDisk(path: string): string[] | undefined {
  try {
    return readdirSync(toNativePath(path), 'latin1');
  } catch {
    return undefined;
  }
}
