import { execFileSync } from 'node:child_process';
import { DEPENDENCIES, VERSIONS, word } from './dependencies.js';
import { SHARED_DEPS } from './machine.js';
import { INSTALLABLE } from './project-files.js';
import type { Random } from './random.js';
import { applyEdit, GENERATORS, type World } from './world.js';

interface Action {
  weight: number;
  isPossible?(world: World): boolean;
  /** Does the same on both machines, and says what that was. */
  apply(world: World, random: Random): string;
  /** The configure after it has other options, which `cmake --build` cannot pass. */
  changesOptions?: true;
  needsFresh?: true;
}

const ACTIONS: Action[] = [
  { weight: 5, apply: editDependency },
  { weight: 2, apply: addFile },
  { weight: 6, apply: bump },
  { weight: 3, apply: editPatch },
  { weight: 2, apply: switchCompiler, changesOptions: true },
  {
    weight: 1,
    apply: switchGenerator,
    isPossible: () => GENERATORS.length > 1,
    changesOptions: true,
    needsFresh: true,
  },
  { weight: 2, apply: addBuildFolder },
  { weight: 4, apply: switchBuildFolder, isPossible: ({ folders }) => folders.length > 1 },
  { weight: 1, apply: shareDeps, isPossible: ({ current }) => !current.sharesDeps, changesOptions: true },
  { weight: 1, apply: saveDeps },
  { weight: 3, apply: restoreDeps, isPossible: ({ saved }) => saved !== undefined },
  { weight: 1, apply: (world) => `${saveDeps(world)}, and ${restoreDeps(world)}` },
  { weight: 1, apply: (world) => remove(world, world.depsFolder()) },
  { weight: 1, apply: removeSource },
  { weight: 3, apply: installOrRemove },
  { weight: 2, apply: (world) => remove(world, '../cache') },
  { weight: 2, apply: (world) => remove(world, `${world.current.name}/CMakeCache.txt`) },
];

export function chooseAction(world: World, random: Random): Action {
  const possible = ACTIONS.filter((action) => action.isPossible?.(world) ?? true);
  return random.pick(possible.flatMap((action) => Array<Action>(action.weight).fill(action)));
}

/** An edit of `version.inc` conflicts with a bump, and one of `notes.inc` does not. */
function editDependency(world: World, random: Random): string {
  const name = random.pick(DEPENDENCIES);
  const file = name === 'single' ? 'single.h' : random.pick(['notes.inc', 'notes.inc', 'version.inc']);
  return `append ${write(world, world.sourceFolder(name), file)}`;
}

function addFile(world: World, random: Random): string {
  const folder = world.sourceFolder(random.pick(DEPENDENCIES));
  return `write ${write(world, folder, `added${world.edits.length + 1}.txt`)}`;
}

function write(world: World, folder: string, file: string): string {
  const text = `edit${world.edits.length + 1}`;
  const edit = { folder, file, line: word(text) };
  world.edits.push(edit);
  world.onBoth((machine) => applyEdit(machine, edit));
  return `${text} to ${folder}/${file}`;
}

function bump(world: World, random: Random): string {
  const { versions } = world.declared;
  const name = random.pick(DEPENDENCIES);
  const from = versions[name];
  versions[name] = random.pick(VERSIONS.filter((version) => version !== from));
  world.writeProject();
  return `move ${name} from v${from} to v${versions[name]}`;
}

function editPatch(world: World, random: Random): string {
  const { patchCommands, patches } = world.declared;
  const name = random.pick((['cloned', 'packed'] as const).filter((each) => patchCommands[each] !== 'none'));
  patches[name]++;
  world.writeProject();
  return `change patches/${name}.patch to patch${patches[name]}`;
}

function switchCompiler({ current }: World): string {
  current.hasSecondCompiler = !current.hasSecondCompiler;
  return `switch to the ${current.hasSecondCompiler ? 'second' : 'first'} compiler`;
}

function switchGenerator({ current }: World): string {
  current.generator = GENERATORS.find((generator) => generator !== current.generator);
  return `switch to ${current.generator} with --fresh`;
}

function addBuildFolder(world: World, random: Random): string {
  const sharesDeps = world.current.sharesDeps || random.pick([true, false]);
  world.current = { ...world.current, name: `build${world.folders.length + 1}`, sharesDeps };
  world.folders.push(world.current);
  return `add ${world.current.name}${sharesDeps ? `, with FETCHCONTENT_BASE_DIR=${SHARED_DEPS}` : ''}`;
}

function switchBuildFolder(world: World, random: Random): string {
  world.current = random.pick(world.folders.filter((folder) => folder !== world.current));
  return `go back to ${world.current.name}`;
}

function shareDeps({ current }: World): string {
  current.sharesDeps = true;
  return `set FETCHCONTENT_BASE_DIR=${SHARED_DEPS}`;
}

/** The POSIX format keeps fractions of a second, without which CMake's stamps would compare by chance. */
function saveDeps(world: World): string {
  const deps = world.depsFolder();
  world.saved = world.current;
  tar(world, '--format=posix', '-cf', '../deps.tar', deps);
  return `save ${deps} with tar`;
}

/** A CI job starts with no build folder. */
function restoreDeps(world: World): string {
  world.current = world.saved;
  world.onBoth((machine) => machine.remove(SHARED_DEPS, ...world.folders.map(({ name }) => name)));
  tar(world, '-xf', '../deps.tar');
  return 'delete all build folders and restore what was saved';
}

function tar(world: World, ...args: string[]): void {
  world.onBoth((machine) => execFileSync('tar', args, { cwd: machine.path('.'), stdio: 'pipe' }));
}

function removeSource(world: World, random: Random): string {
  const folder = world.sourceFolder(random.pick(DEPENDENCIES));
  return remove(world, folder === 'include' ? 'include/single.h' : folder);
}

function remove(world: World, path: string): string {
  world.onBoth((machine) => machine.remove(path));
  return `delete ${path}`;
}

function installOrRemove(world: World, random: Random): string {
  const name = random.pick(Object.keys(INSTALLABLE));
  const wasInstalled = world.installed.delete(name);
  if (!wasInstalled) world.installed.add(name);
  for (const [path, text] of Object.entries(INSTALLABLE[name])) {
    world.onBoth((machine) => (wasInstalled ? machine.remove(`../${path}`) : machine.write({ [`../${path}`]: text })));
  }
  return `${wasInstalled ? 'remove' : 'install'} ${name}`;
}
