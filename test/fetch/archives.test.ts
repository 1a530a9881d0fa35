import { execFileSync } from 'node:child_process';
import { linkSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { HeaderData } from 'tar';
import { expect, test } from 'vitest';
import type { Source } from '../../src/lock/source.js';
import { cmakes } from '../support/cmakes.js';
import { tempDir, writeFiles } from '../support/files.js';
import { makeArchive } from '../support/repository.js';
import { rawTar } from './raw-archives.js';
import { casesFor, copyOf, newFetcher, newServer, populate, problemOf, read, snapshot } from './support.js';

const FORMATS = ['tar', 'tar.gz', 'tar.xz', 'tar.bz2', 'tar.zst', 'zip', '7z'];

function richFolder(): string {
  const dir = tempDir({
    'top/configure': '#!/bin/sh\n',
    'top/configure.ac': 'older',
    'top/empty/': '',
    'top/.hidden': '',
    'top/é x.txt': 'accent',
    [`top/${'long/'.repeat(30)}file`]: 'deep',
    'top/large': Array.from({ length: 60_000 }, (_, index) => index * 7919).join(),
  });
  symlinkSync('configure', join(dir, 'top/link'));
  symlinkSync('../../outside', join(dir, 'top/dangling'));
  utimesSync(join(dir, 'top/configure.ac'), 1e9, 1e9);
  return dir;
}

function unpackBytes(bytes: Buffer | string) {
  const baseDir = tempDir({ archive: bytes });
  return newFetcher({ baseDir }).obtain({ type: 'archive', urls: ['archive'] }, { name: 'lib' });
}

test.each(cmakes)('trees and file names are those of CMake $version', async (cmake) => {
  const { root, url } = await newServer();
  const rich = richFolder();
  for (const format of FORMATS) makeArchive(join(root, `rich.${format}`), rich);
  const linked = tempDir({ a: 'shared' });
  linkSync(join(linked, 'a'), join(linked, 'b'));
  writeFileSync(Buffer.from(`${linked}/caf\xe9`, 'latin1'), 'Latin-1');
  execFileSync('tar', ['cf', join(root, 'latin.tar'), '.'], { cwd: linked });
  writeFiles(root, {
    'lone-file.tar': rawTar([{ path: 'only' }]),
    'dotted.tar': rawTar([{ path: 'top/a' }, { path: '.hidden' }]),
    'finder.tar': rawTar([{ path: './top/a' }, { path: './.DS_Store' }]),
    'twice.tar': rawTar([{ path: 'a', mode: 0o755 }, { path: './a' }, { path: 'b', type: 'Link', linkpath: 'a' }]),
    'no-end.tar': rawTar([{ path: 'a' }]).subarray(0, 1024),
    'nested.tgz': gzipSync(gzipSync(rawTar([{ path: 'a' }]))),
    'misnamed.zip': readFileSync(join(root, 'rich.tar.gz')),
  });
  const archives = readdirSync(root);
  writeFiles(root, { 'header.h': 'text', 'get.zip/download': 'text' });

  const cases: Record<string, [string, Source]> = {
    folder: [`URL ${root}/get.zip`, { type: 'archive', urls: [`${root}/get.zip`] }],
  };
  for (const file of archives) {
    cases[file] = [`URL ${url}/${file} DOWNLOAD_EXTRACT_TIMESTAMP ON`, { type: 'archive', urls: [`${url}/${file}`] }];
  }
  const files = [
    [`${url}/header.h?v=1`],
    [`${url}/get.zip/download`],
    [`${url}/header.h`, 'x.h'],
    [`file://${root}/header.h`],
  ];
  for (const [index, [address, fileName]] of files.entries()) {
    const options = `URL ${address} DOWNLOAD_NO_EXTRACT ON ${fileName ? `DOWNLOAD_NAME ${fileName}` : ''}`;
    cases[`f${index}`] = [options, { type: 'file', urls: [address], fileName }];
  }
  const fetcher = newFetcher({ cmake: cmake.path });
  const names = casesFor(cmake, Object.keys(cases), ['rich.7z', 'rich.zip', 'latin.tar', 'finder.tar', 'f0', 'f3']);
  const sourcesOf = await populate(cmake, Object.fromEntries(names.map((name) => [name, cases[name][0]])));
  for (const name of names) {
    const [text, source] = cases[name];
    const { tree } = await fetcher.obtain(source, { name });
    const times = archives.includes(name);
    expect.soft(snapshot(copyOf(tree, 'archive'), { times }), text).toEqual(snapshot(sourcesOf(name), { times }));
  }
});

test('the common formats need no CMake, and a cut archive of any format is refused', async () => {
  const baseDir = tempDir();
  const rich = richFolder();
  const fetcher = newFetcher({ baseDir, cmake: join(baseDir, 'no-cmake') });
  for (const format of FORMATS) {
    makeArchive(join(baseDir, `a.${format}`), rich);
    const bytes = readFileSync(join(baseDir, `a.${format}`));
    expect((await problemOf(unpackBytes(bytes.subarray(0, bytes.length / 2)))).code, format).toBe('bad-archive');
    const whole = fetcher.obtain({ type: 'archive', urls: [`a.${format}`] }, { name: 'lib' });
    if (format === '7z' || format === 'tar.zst') expect((await problemOf(whole)).code).toBe('program-missing');
    else expect(read((await whole).tree.dir, 'configure.ac')).toBe('older');
  }
});

test.each([
  ['', 'it is empty'],
  ['<!DOCTYPE html><p>Sign in', 'it is a web page'],
  ['plain text\n'.repeat(100), 'no archive'],
])('what is no archive is named as such (%#)', async (bytes, cause) => {
  expect(await problemOf(unpackBytes(bytes))).toMatchObject({
    code: 'bad-archive',
    message: expect.stringContaining(cause),
  });
});

test('entries that leave their folder are refused, whoever unpacks them', async () => {
  const outside = tempDir({ secret: 'kept' });
  const link = { path: 'l', type: 'SymbolicLink', linkpath: outside } as const;
  const attempts: HeaderData[][] = [
    [{ path: 'a/../../escaped' }],
    [{ path: `${outside}/escaped` }],
    [link, { path: 'l/escaped' }],
    [link, { path: 'h', type: 'Link', linkpath: 'l' }, { path: 'h/escaped' }],
    [link, { path: 'h', type: 'Link', linkpath: 'l/secret' }],
    [{ path: 'h', type: 'Link', linkpath: `${outside}/secret` }],
  ];
  for (const entries of attempts) {
    // Only CMake reads an archive that was compressed twice.
    for (const bytes of [rawTar(entries), gzipSync(gzipSync(rawTar(entries)))]) {
      expect((await problemOf(unpackBytes(bytes))).code, JSON.stringify(entries)).toBe('unsafe-archive');
    }
  }
  makeArchive(join(outside, 'a.zip'), { 'xx/escaped': '' });
  const zip = Buffer.from(readFileSync(join(outside, 'a.zip'), 'latin1').replaceAll('xx/', '../'), 'latin1');
  expect((await problemOf(unpackBytes(zip))).code).toBe('unsafe-archive');

  const { tree } = await unpackBytes(rawTar([{ ...link, linkpath: `${outside}/secret` }, { path: 'l' }]));
  expect(snapshot(tree.dir)).toEqual({ l: 'l' });
  expect(snapshot(outside)).toEqual({ secret: 'kept', 'a.zip': expect.any(String) });
});

/** gzip takes several streams in a row as one. */
const repeated = (entries: HeaderData[], times: number) =>
  Array(times).fill(gzipSync(rawTar(entries).subarray(0, -1024)));
const folders = Array(1000).fill({ path: 'top/a', type: 'Directory' });
const last = gzipSync(rawTar([{ path: 'top/last' }]));

test('an absurd number of entries is refused before they are written', async () => {
  // Unpacking would come to this entry first, and refuse the archive for that.
  const unsafe = repeated([{ path: '../out' }], 1);
  const bomb = Buffer.concat([...repeated(folders, 10), ...unsafe, ...repeated(folders, 990), last]);
  expect((await problemOf(unpackBytes(bomb))).message).toContain('more than 1000000 entries');
});

test('an archive that only starts like a bomb is unpacked', async () => {
  const { tree } = await unpackBytes(Buffer.concat([...repeated(folders, 10), last]));
  expect(snapshot(tree.dir)).toEqual({ a: 'folder', last: 'top/last' });
});

test('a zip archive whose entries add up to an absurd size is refused before they are written', async () => {
  const file = join(tempDir(), 'a.zip');
  makeArchive(file, Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`f${index}`, 'text'.repeat(99)])));
  const bytes = readFileSync(file);
  const header = 'PK\x01\x02';
  for (let at = bytes.indexOf(header); at >= 0; at = bytes.indexOf(header, at + 1))
    bytes.writeUInt32LE(2 ** 31, at + 24);
  expect((await problemOf(unpackBytes(bytes))).message).toContain('more than 32 GiB');
});

test('an absurd size is refused before it is written', async () => {
  expect((await problemOf(unpackBytes(rawTar([{ path: 'huge', size: 2 ** 40 }])))).code).toBe('archive-too-large');
});
