import { randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { outcomeOf, publishDependencies } from '../support/faults.js';
import { startOrigin } from '../support/origin.js';
import { repositoryRoot, succeeded, TestProject } from '../support/project.js';
import { run } from '../support/run.js';

/** Runs a script with mounts of its own, which bind root too. `tsdeps` in it prints its status and problem codes. */
async function withMounts(project: TestProject, script: string): Promise<string[]> {
  const prelude = `set -e
    tsdeps() {
      output=$("${process.execPath}" "${repositoryRoot}/bin/tsdeps.js" "$@" 2>&1) && status=0 || status=$?
      echo $status $(echo "$output" | sed -n 's/^\\(error\\|warning\\)\\[\\([a-z-]*\\)\\].*/\\2/p' | sort -u)
      echo "$output" >&2
    }`;
  const asRoot = process.getuid() === 0 ? [] : ['--map-root-user'];
  const options = { cwd: project.dir, env: project.env };
  const { stdout } = succeeded(
    await run('unshare', [...asRoot, '--mount', 'sh', '-c', `${prelude}\n${script}`], options),
  );
  return stdout.trim().split('\n');
}

test('a cache that fills up gives a clear error, and works again once there is room', async () => {
  const origin = await startOrigin();
  const large = { noise: randomBytes(400_000) };
  const declarations = [
    origin.git('a', large),
    origin.archive('b', large),
    origin.archive('c', { zeros: Buffer.alloc(900_000) }),
  ];
  const project = new TestProject(
    `${declarations.map(({ declare }) => declare()).join('\n')}\nFetchContent_MakeAvailable(\${ONLY})`,
  );
  mkdirSync(project.env.TSDEPS_CACHE_DIR);
  const lines = await withMounts(
    project,
    `mount -t tmpfs -o size=256k tmpfs "$TSDEPS_CACHE_DIR"
    for name in a b c; do tsdeps resolve -DONLY=$name; done
    ls "$TSDEPS_CACHE_DIR/v1/staging"
    mount -o remount,size=8m "$TSDEPS_CACHE_DIR"
    tsdeps resolve "-DONLY=a;b;c"
    cat /dev/zero > "$TSDEPS_CACHE_DIR/filler" || true
    rm -r build
    tsdeps resolve "-DONLY=a;b;c"
    tsdeps cache prune --max-size 0
    ls "$TSDEPS_CACHE_DIR/v1/trees"`,
  );
  expect(lines).toEqual(['1 disk-full', '1 disk-full', '1 disk-full', '0', '0', '0']);
});

test('a full disk under the project loses neither the lockfile nor an edit', async () => {
  const origin = await startOrigin();
  const lib = origin.git('lib');
  lib.repository.commit({ more: 'more' }, 'v2');
  const project = new TestProject(`${lib.declare('GIT_TAG ${TAG}')}\nFetchContent_MakeAvailable(lib)`);
  const lines = await withMounts(
    project,
    `mkdir ../small; mount -t tmpfs -o size=1m tmpfs ../small; cp * ../small; cd ../small
    tsdeps resolve -DTAG=v1
    echo edit > build/_deps/lib-src/mine; cp tsdeps.lock ../lock
    cat /dev/zero > filler || true
    tsdeps resolve -DTAG=v2
    cat /dev/zero >> filler || true
    tsdeps resolve -DTAG=v2 -B ../elsewhere
    cmp tsdeps.lock ../lock; rm filler
    tsdeps resolve -DTAG=v2
    cat build/_deps/lib-src/mine; ls -A | xargs`,
  );
  expect(lines).toEqual([
    '0',
    '1 disk-full',
    '1 disk-full',
    '0',
    'edit',
    'CMakeLists.txt build show.cmake tsdeps.lock',
  ]);
});

test('a read-only cache serves what it has, and is named for what it lacks', async () => {
  const origin = await startOrigin();
  const project = publishDependencies(origin)();
  await project.resolve();
  const expected = outcomeOf(project);
  project.edit(
    'FetchContent_MakeAvailable(cloned packed)',
    `${origin.archive('new').declare()}\nFetchContent_MakeAvailable(cloned \${MORE})`,
  );
  const lines = await withMounts(
    project,
    `mount --bind -o ro "$TSDEPS_CACHE_DIR" "$TSDEPS_CACHE_DIR"
    rm -r build
    tsdeps resolve -DMORE=packed
    (export GIT_LFS_SKIP_SMUDGE=1; tsdeps resolve -B unaffected)
    tsdeps resolve -DMORE=new -B other
    tsdeps cache verify
    tsdeps cache prune --max-size 0`,
  );
  expect(lines).toEqual(['0', '0', '1 cache-unwritable', '0', '1 cache-unwritable']);
  expect(outcomeOf(project)).toEqual(expected);
});
