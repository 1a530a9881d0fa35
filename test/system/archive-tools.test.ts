// Needs zstd, xz-utils, bzip2 and zip.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { env, expectUnpackedAsByCMake, newFetcher, problemOf } from '../fetch/support.js';
import { cmakes } from '../support/cmakes.js';
import { tempDir, writeFiles } from '../support/files.js';
import { hashOf } from '../support/repository.js';

const noise = randomBytes(300_000);

/** Runs each line on a folder that has `a.tar` and its two halves, and returns a folder of their outputs. */
function pack(lines: Record<string, string>): string {
  const cwd = tempDir({ noise, text: 'some text\n'.repeat(999), holes: 'start' });
  truncateSync(join(cwd, 'holes'), 200_000);
  const sh = (line: string) => execFileSync('sh', ['-ec', line], { cwd, env });
  sh('tar cf a.tar noise text; split -n 2 a.tar');
  return tempDir(Object.fromEntries(Object.entries(lines).map(([name, line]) => [name, sh(line)])));
}

describe.each(cmakes)('as CMake $version', (cmake) => {
  const obtain = (baseDir: string, name: string) =>
    newFetcher({ cmake: cmake.path, baseDir }).obtain({ type: 'archive', urls: [name] }, { name });

  test('zstd may repeat what lies over 100 MB back', async () => {
    // A decoder with too few bits for the distance gets only some repeats wrong, so there are many.
    const parts = Array.from({ length: 100 }, (_, index) => noise.subarray(index * 3000, (index + 1) * 3000));
    const cwd = tempDir({ first: noise, gap: '', second: Buffer.concat(parts.reverse()) });
    truncateSync(join(cwd, 'gap'), 110e6);
    execFileSync('sh', ['-ec', 'tar c first gap second | zstd -1 --long=27 > a.tar.zst'], { cwd, env });
    expect(readFileSync(join(cwd, 'a.tar.zst')).length).toBeLessThan(1.5 * noise.length);
    const { tree } = await obtain(cwd, 'a.tar.zst');
    expect(hashOf(join(tree.dir, 'second'))).toBe(hashOf(join(cwd, 'second')));
  });

  test('the rarer features of each format give the same tree', () =>
    expectUnpackedAsByCMake(
      cmake,
      pack({
        'streams.gz': 'gzip -c xaa xab',
        'streams.xz': 'xz -c xaa xab',
        'streams.bz2': 'bzip2 -c xaa xab',
        'frames.zst': 'zstd -c xaa xab',
        'skippable.zst': 'pzstd -qc a.tar',
        'trailing.gz': 'gzip -c a.tar; echo trailing',
        'trailing.bz2': 'bzip2 -c a.tar; echo trailing',
        'bcj.xz': 'xz -c --x86 --lzma2 a.tar',
        'delta.xz': 'xz -c --delta --lzma2 a.tar',
        'sha256.xz': 'xz -c --check=sha256 a.tar',
        'dictionary.xz': 'xz -c --lzma2=preset=0,dict=128MiB a.tar',
        'old.lzma': 'xz -c --format=lzma a.tar',
        'sparse-gnu.tar': 'tar cS --format=gnu holes',
        'sparse-pax.tar': 'tar cS --format=pax holes',
        'v7.tar': 'tar c --format=v7 text',
        'zip64.zip': 'zip -q -fz z.zip noise text; cat z.zip',
        'streamed.zip': 'zip -q - noise text',
        'bzip2.zip': 'zip -q -Z bzip2 - text',
      }),
    ));

  test('what cannot be decoded, or fails its checksum, is refused', async () => {
    const lines = {
      'encrypted.zip': 'zip -q -P secret - text',
      'dictionary.zst': 'zstd -c -D noise a.tar',
      'damaged.zst': 'zstd -c a.tar',
      'damaged.xz': 'xz -c --check=sha256 a.tar',
    };
    const dir = pack(lines);
    for (const name of Object.keys(lines)) {
      const bytes = readFileSync(join(dir, name));
      if (name.startsWith('damaged')) bytes[200_000] ^= 1;
      writeFiles(dir, { [name]: bytes });
      expect((await problemOf(obtain(dir, name))).code, name).toBe('bad-archive');
    }
  });
});
