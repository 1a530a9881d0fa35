import { existsSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { type CMake, systemPath } from '../support/cmakes.js';
import type { Dependency, Origin } from './dependencies.js';
import { type BuildFolder, Machine, type Tool } from './machine.js';
import { chooseDeclarations, type Declarations, projectFiles } from './project-files.js';
import type { Random } from './random.js';

const hasNinja = systemPath.split(delimiter).some((folder) => existsSync(join(folder, 'ninja')));
export const GENERATORS = ['Unix Makefiles', ...(hasNinja ? ['Ninja'] : [])];

/** A line that the user wrote into a file. No two edits have the same line. */
export interface Edit {
  folder: string;
  file: string;
  line: string;
}

/** Two machines, and what the user has done to both. */
export class World {
  readonly plain: Machine;
  readonly tested: Machine;
  readonly declared: Declarations;
  readonly folders: BuildFolder[];
  readonly edits: Edit[] = [];
  readonly installed = new Set<string>();
  current: BuildFolder;
  /** The build folder whose `_deps` is in the CI cache. */
  saved?: BuildFolder;

  constructor(
    private readonly dir: string,
    readonly origin: Origin,
    readonly cmake: CMake,
    tool: Tool,
    random: Random,
  ) {
    this.plain = new Machine(join(dir, 'plain'), 'cmake', cmake);
    this.tested = new Machine(join(dir, 'tested'), tool, cmake);
    this.declared = chooseDeclarations(random);
    this.current = { name: 'build1', generator: random.pick(GENERATORS), hasSecondCompiler: false, sharesDeps: false };
    this.folders = [this.current];
    this.writeProject();
  }

  onBoth(act: (machine: Machine) => void): void {
    act(this.plain);
    act(this.tested);
  }

  /** Writes the project's files that differ from `declared`. */
  writeProject(): void {
    for (const [path, text] of Object.entries(projectFiles(this.declared, this.origin))) {
      if (this.plain.read(path) !== text) this.onBoth((machine) => machine.write({ [path]: text }));
    }
  }

  /** A machine with the project as it is now, where nothing has been built. */
  newMachine(): Machine {
    const machine = new Machine(join(this.dir, 'new'), 'cmake', this.cmake);
    machine.remove('.');
    machine.write(projectFiles(this.declared, this.origin));
    return machine;
  }

  /** Asks CMake's cache, since a change of compiler makes CMake forget `FETCHCONTENT_BASE_DIR` for one run. */
  depsFolder(machine = this.plain): string {
    const [, path] = /^FETCHCONTENT_BASE_DIR:\w+=(.*)$/m.exec(machine.read(`${this.current.name}/CMakeCache.txt`));
    return relative(machine.path('.'), path);
  }

  sourceFolder(name: Dependency, machine = this.plain): string {
    return name === 'single' && this.declared.isHeaderInProject ? 'include' : `${this.depsFolder(machine)}/${name}-src`;
  }
}

export function applyEdit(machine: Machine, { folder, file, line }: Edit): void {
  const path = `${folder}/${file}`;
  machine.write({ [path]: machine.read(path) + line });
}

export function hasEdit(machine: Machine, { folder, file, line }: Edit): boolean {
  return machine.read(`${folder}/${file}`).includes(line);
}
