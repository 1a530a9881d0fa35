// src/fetch/archive: unpacks a download into the tree that `cmake -E tar` would give, and refuses unsafe archives.
// The entry point is `unpack`. zip and tar are read here, and each entry passes through `EntryWriter` and `EntryGuard`.
// Whatever else CMake can read, a rare format or a rare feature of a common one, is passed on to CMake.
// To add a format, add a row to FORMATS below. A new compression of tar needs only a decoder in decompress.ts; a new
// container needs a file like unpack-zip.ts. List a library that is loaded on first use in scripts/bundling.js.

import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { withoutCredentials } from '../../support/credentials.js';
import { join } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import { removePath } from '../../support/rename-and-remove.js';
import { errorMessage, isDiskFull } from '../../support/system-error.js';
import type { TransportJob } from '../transport.js';
import { failsGzipChecksum, gunzip, readPlain, refuseZstd, unbzip2, unxz } from './decompress.js';
import { EntryGuard, SuspectedBomb } from './entry-guard.js';
import { EntryWriter } from './entry-writer.js';
import { surveyTar, unpackTar } from './unpack-tar.js';
import { checkListing, unpackWithCMake } from './unpack-with-cmake.js';
import { surveyZip, unpackZip } from './unpack-zip.js';

interface ArchiveFormat {
  /** Gives each entry to `writer`. A plain `Error` passes the archive on to CMake. */
  unpack(file: string, writer: EntryWriter): Promise<void>;
  /** Has `guard` count the entries, and writes nothing. */
  survey(file: string, guard: EntryGuard, signal: AbortSignal): Promise<void>;
}

/** Each format by its magic number: the file's first bytes, in hexadecimal. Anything else is read as a plain tar. */
const FORMATS: [magic: RegExp, format: ArchiveFormat][] = [
  [/^504b/, { unpack: unpackZip, survey: surveyZip }],
  [/^1f8b/, tarWith(gunzip)],
  [/^fd377a585a00/, tarWith(unxz)],
  [/^425a683[1-9]/, tarWith(unbzip2)],
  [/^28b52ffd/, tarWith(refuseZstd)],
];

/** Unpacks `file` into the empty folder `dir`, and returns the root of its sources. `url` is for messages. */
export async function unpack(file: string, dir: string, url: string, job: TransportJob): Promise<string> {
  const subject = `The archive of ${job.name} from ${withoutCredentials(url)}`;
  const head = await readHead(file);
  const format = FORMATS.find(([magic]) => magic.test(head.toString('hex')))?.[1] ?? tarWith(readPlain);
  const refuse = (cause: string) => badArchive(subject, head.toString('latin1'), cause);
  try {
    const writer = await unpackUnlessBomb(format, { file, dir, subject }, job.signal);
    // The entries have passed the guard, but only CMake can restore names that are not UTF-8.
    if (!writer.hasGarbledNames) return sourceRoot(dir);
  } catch (error) {
    if (error instanceof ProblemError || isDiskFull(error)) throw error;
    const guard = new EntryGuard(subject, { ignoresCase: ignoresCase(dir) });
    const listing = head.length === 0 ? 'failed' : await checkListing(file, guard, job);
    if (listing === 'failed') throw refuse(errorMessage(error));
    if (listing === 'unclear') throw refuse('CMake does not list all its names clearly, so they cannot be checked');
    if (await failsGzipChecksum(file, job.signal)) throw refuse('it fails its checksum');
  }
  emptyFolder(dir);
  const fault = await unpackWithCMake(file, dir, job);
  if (fault !== undefined) throw refuse(fault);
  return sourceRoot(dir);
}

/**
 * Writing an archive up to the guard's limits would take many minutes and fill the disk. So one that starts like a bomb
 * is first read to its end without writing, and is unpacked only if it stays within them.
 */
async function unpackUnlessBomb(
  format: ArchiveFormat,
  { file, dir, subject }: { file: string; dir: string; subject: string },
  signal: AbortSignal,
): Promise<EntryWriter> {
  const write = async (guard: EntryGuard) => {
    const writer = new EntryWriter(dir, guard, signal);
    await format.unpack(file, writer);
    writer.finish();
    return writer;
  };
  try {
    return await write(new EntryGuard(subject, { archiveBytes: statSync(file).size }));
  } catch (error) {
    if (!(error instanceof SuspectedBomb)) throw error;
  }
  // Damage is ignored here: unpacking finds it again, and describes it better.
  await format.survey(file, new EntryGuard(subject), signal).catch((error: unknown) => {
    if (error instanceof ProblemError) throw error;
  });
  emptyFolder(dir);
  return write(new EntryGuard(subject));
}

function tarWith(decode: (file: string) => AsyncIterable<Uint8Array>): ArchiveFormat {
  return {
    unpack: async (file, writer) => unpackTar(decode(file), writer),
    survey: async (file, guard, signal) => surveyTar(decode(file), guard, signal),
  };
}

async function readHead(file: string): Promise<Buffer> {
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(64), 0, 64, 0).finally(() => handle.close());
  return buffer.subarray(0, bytesRead);
}

/** On macOS, even a disk that heeds case takes both forms of an accent for one. */
function ignoresCase(dir: string): boolean {
  if (process.platform !== 'linux') return true;
  emptyFolder(dir);
  mkdirSync(join(dir, 'a'));
  return existsSync(join(dir, 'A'));
}

function emptyFolder(dir: string): void {
  removePath(dir);
  mkdirSync(dir);
}

/** As in CMake, a single top-level folder is the root. A `.DS_Store` beside it is ignored. */
function sourceRoot(dir: string): string {
  const [first, ...others] = readdirSync(dir, { withFileTypes: true }).filter(({ name }) => name !== '.DS_Store');
  return first?.isDirectory() && others.length === 0 ? join(dir, first.name) : dir;
}

function badArchive(subject: string, head: string, cause: string): ProblemError {
  const kind = /^\s*<(?:!doctype|html|\?xml)/i.test(head) ? 'it is a web page' : cause;
  return new ProblemError({
    code: 'bad-archive',
    message: `${subject} cannot be unpacked: ${head === '' ? 'it is empty' : kind}.`,
    hint:
      'Check that the address leads to a whole archive. For a plain file, set DOWNLOAD_NO_EXTRACT. ' +
      'To use it as it is, unpack it yourself and name the folder in FETCHCONTENT_SOURCE_DIR_<NAME>.',
  });
}
