import type { Directory } from './directory.js';
import type { Properties } from './properties.js';
import type { Target } from './target.js';

/** From `define_property`. */
export interface PropertyDefinition {
  inherited: boolean;
  briefDocs: string;
  fullDocs: string;
  /** The variable that gives new targets their value. */
  initializer: string | undefined;
}

/** What scripts can read back of the build that they describe. */
export class Project {
  /** The global properties. */
  readonly properties: Properties = new Map();
  /** By scope, and then by the property's name. */
  readonly definitions = new Map<string, Map<string, PropertyDefinition>>();
  /** The properties of installed files, by path. */
  readonly installedFiles = new Map<string, Properties>();
  readonly installComponents = new Set<string>();
  /** The names that `install(TARGETS … EXPORT)` has used. */
  readonly exportSets = new Set<string>();
  /** The full paths of the files that are `GENERATED` in every directory. */
  readonly generatedFiles = new Set<string>();
  /** Set while `find_package(… GLOBAL)` runs. */
  importsAreGlobal = false;
  /** The targets and aliases that every directory can see. */
  private readonly globalNames = new Map<string, Target>();
  private readonly allTargets: Target[] = [];

  constructor(readonly top: Directory) {}

  /** Every target, in the order made, wherever it can be seen. */
  targets(): readonly Target[] {
    return this.allTargets;
  }

  /** The names, aliases among them, that every directory can see. */
  globalTargets(): ReadonlyMap<string, Target> {
    return this.globalNames;
  }

  /** Looks through aliases: the result then has another name. */
  findTarget(name: string, from: Directory): Target | undefined {
    return from.localNames.get(name) ?? this.globalNames.get(name);
  }

  findGlobalTarget(name: string): Target | undefined {
    return this.globalNames.get(name);
  }

  hasTarget(name: string, from: Directory): boolean {
    return this.findTarget(name, from) !== undefined;
  }

  hasTest(name: string, from: Directory): boolean {
    return from.tests.has(name);
  }

  addTarget(target: Target): void {
    this.allTargets.push(target);
    target.directory.targets.push(target);
    (target.imported ? target.directory.localNames : this.globalNames).set(target.name, target);
  }

  /** An alias can be seen as widely as its target can when the alias is made. */
  addAlias(name: string, target: Target, from: Directory): void {
    (target.imported && !target.importedGlobally ? from.localNames : this.globalNames).set(name, target);
  }

  /** Lets every directory see an imported target. */
  promote(target: Target): void {
    target.importedGlobally = true;
    this.globalNames.set(target.name, target);
  }

  /** The first directory with this source folder, or else with this binary folder. */
  findDirectory(path: string): Directory | undefined {
    const all = [...this.top.walk()];
    return all.find(({ sourceDir }) => sourceDir === path) ?? all.find(({ binaryDir }) => binaryDir === path);
  }

  isInherited(scope: string, name: string): boolean {
    return this.definitions.get(scope)?.get(name)?.inherited ?? false;
  }
}
