// The oracle. tsdeps must do what plain CMake does, but for the four allowances that are numbered below.
// Where tsdeps uses one, the user does the same by hand on the plain machine, so that the next step starts level.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Dependency } from './dependencies.js';
import { type Machine, SHARED_DEPS, type Way } from './machine.js';
import { projectFiles } from './project-files.js';
import { applyEdit, type Edit, hasEdit, type World } from './world.js';

type Note = (text: string) => void;

/** Builds on both machines, and throws if tsdeps did worse. */
export async function compareBuilds(world: World, way: Way, isFresh: boolean, note: Note): Promise<void> {
  if ((await buildBoth(world, way, isFresh, note)) === undefined) return;
  const { name, sharesDeps } = world.current;
  const doomed = sharesDeps ? [name, SHARED_DEPS] : [name];
  note(`plain CMake fails, so delete ${doomed.join(' and ')} and start again`);
  world.onBoth((machine) => machine.remove(...doomed));
  const failure = await buildBoth(world, way === 'cmake --build' ? 'cmake' : way, false, note);
  if (failure !== undefined) throw new Error(`The test is at fault: plain CMake fails in a new folder.\n${failure}`);
}

/** Returns the failure of plain CMake, if any. */
async function buildBoth(world: World, way: Way, isFresh: boolean, note: Note): Promise<string | undefined> {
  const { plain, tested, current } = world;
  const editsBefore = world.edits.filter((edit) => hasEdit(plain, edit));
  let expected = await plain.build(current, way, isFresh);
  const actual = await tested.build(current, way, isFresh);

  checkNothingLost(world, expected.failure !== undefined);
  const kept = redoKeptEdits(world, editsBefore, note);
  if (expected.failure !== undefined) return expected.failure;
  if (actual.failure !== undefined) throw new Error(`Only the build under tsdeps fails.\n${actual.failure}`);

  const refreshed = await refreshStaleFiles(world, note);
  if (kept || refreshed) expected = await plain.build(current, 'cmake --build');
  if (expected.failure !== undefined)
    throw new Error(`The test is at fault: its own change broke the build.\n${expected.failure}`);
  checkSameOutput(expected.output, actual.output);
  if (tested.tool === 'tsdeps') checkPinned(world);
  return undefined;
}

function checkSameOutput(expected: string, actual: string): void {
  if (actual === expected) return;
  const linesOnlyIn = (one: string, other: string) =>
    JSON.stringify(one.split('\n').filter((line) => !other.split('\n').includes(line)));
  throw new Error(
    `The program prints ${linesOnlyIn(actual, expected)} under tsdeps, and ${linesOnlyIn(expected, actual)} under CMake.`,
  );
}

function checkNothingLost({ plain, tested, edits, declared, origin }: World, hasPlainFailed: boolean): void {
  for (const path of Object.keys(projectFiles(declared, origin))) {
    if (tested.read(path) !== plain.read(path)) throw new Error(`The project's file ${path} is gone or changed.`);
  }
  for (const edit of edits.filter((each) => hasEdit(plain, each) && !hasEdit(tested, each))) {
    const aside = savedFolderWith(tested, edit);
    // Allowance 1: where CMake gives up, as on an edit that conflicts with a new tag, tsdeps may set a copy aside.
    if (hasPlainFailed && aside && edit.folder !== 'include') continue;
    throw new Error(`CMake kept ${describe(edit)}, and tsdeps ${aside ? `moved it to ${aside}` : 'lost it'}.`);
  }
}

/** Allowance 2: tsdeps may keep in place an edit that CMake destroyed in this very run, as it does for a new URL. */
function redoKeptEdits({ plain, tested, edits }: World, editsBefore: Edit[], note: Note): boolean {
  const kept = edits.filter((edit) => hasEdit(tested, edit) && !hasEdit(plain, edit));
  for (const edit of kept) {
    if (!editsBefore.includes(edit)) throw new Error(`tsdeps brought back ${describe(edit)}, which was gone.`);
    note(`allowed: tsdeps keeps ${describe(edit)}, which CMake destroyed`);
    applyEdit(plain, edit);
  }
  return kept.length > 0;
}

/** In the files that CMake leaves stale, tsdeps may have what plain CMake gives on a new machine. */
async function refreshStaleFiles(world: World, note: Note): Promise<boolean> {
  // Allowance 3: CMake does not apply an edited patch to an archive that it has already unpacked. Nor does it to a
  // clone, if it populates with no sub-build.
  const files: [Dependency, string][] = [['packed', 'patched.inc']];
  if (world.cmake.since('3.30') && world.declared.policies !== '3.24') files.push(['cloned', 'patched.inc']);
  // Allowance 4: CMake goes by its stamps, and does not see that a header outside `_deps` is now another version.
  if (world.declared.isHeaderInProject) files.push(['single', 'single.h']);

  let refreshed = false;
  for (const [name, file] of files) {
    // The lines after the first are the user's edits.
    const lines = (machine: Machine, owner = world.plain) =>
      machine.read(`${world.sourceFolder(name, owner)}/${file}`).split('\n');
    const [[stale, ...edits], [actual]] = [lines(world.plain), lines(world.tested)];
    if (actual === stale) continue;
    const fresh = world.newMachine();
    const { failure } = await fresh.build(world.current, 'cmake');
    if (failure !== undefined) throw new Error(`The test is at fault: plain CMake fails on a new machine.\n${failure}`);
    if (actual !== lines(fresh, fresh)[0]) continue;
    note(`allowed: tsdeps has ${actual} in ${file}, as a new plain build has, where CMake left ${stale}`);
    world.plain.write({ [`${world.sourceFolder(name)}/${file}`]: [actual, ...edits].join('\n') });
    refreshed = true;
  }
  return refreshed;
}

/** Without this, a tsdeps that left every download to CMake would pass. */
function checkPinned({ tested, declared: { versions } }: World): void {
  const lock = tested.read('tsdeps.lock');
  for (const pin of [`"v${versions.cloned}"`, `packed-${versions.packed}.tar.gz`, `v${versions.single}/single.h`]) {
    if (!lock.includes(pin)) throw new Error(`tsdeps.lock does not pin ${pin}.`);
  }
}

function savedFolderWith(machine: Machine, edit: Edit): string | undefined {
  const parent = dirname(edit.folder);
  return (existsSync(machine.path(parent)) ? readdirSync(machine.path(parent)) : [])
    .filter((name) => name.startsWith(`${basename(edit.folder)}.saved-`))
    .map((name) => `${parent}/${name}`)
    .find((folder) => hasEdit(machine, { ...edit, folder }));
}

function describe({ folder, file, line }: Edit): string {
  return `${line.replace(/["\s]/g, '')} in ${folder}/${file}`;
}
