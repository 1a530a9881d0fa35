import { ProblemError } from '../../support/problem.js';
import { decompress, readHead } from './decompress.js';
import type { EntryGuard } from './entry-guard.js';

/** Has `guard` count the entries of a tar or zip archive, and writes nothing. Damage is left for the unpacker to name. */
export async function surveyArchive(file: string, guard: EntryGuard, signal: AbortSignal): Promise<void> {
  const head = await readHead(file);
  try {
    await (head.startsWith('PK') ? surveyZip(file, guard, signal) : surveyTar(file, head, guard, signal));
  } catch (error) {
    if (error instanceof ProblemError) throw error;
  }
}

async function surveyZip(file: string, guard: EntryGuard, signal: AbortSignal): Promise<void> {
  const { default: yauzl } = await import('yauzl');
  const zip = await yauzl.openPromise(file, { decodeStrings: false, autoClose: false });
  try {
    guard.count(zip.entryCount, 0);
    for await (const { uncompressedSize } of zip.eachEntry()) {
      signal.throwIfAborted();
      guard.count(0, uncompressedSize);
    }
  } finally {
    zip.close();
  }
}

const BLOCK = 512;

/** It reads only the size in each header, which is several times quicker than a parser. */
async function surveyTar(file: string, head: string, guard: EntryGuard, signal: AbortSignal): Promise<void> {
  let rest: Buffer = Buffer.alloc(0);
  let next = 0;
  for await (const chunk of await decompress(file, head)) {
    signal.throwIfAborted();
    const bytes =
      rest.length > 0 ? Buffer.concat([rest, chunk]) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    while (next + BLOCK <= bytes.length) {
      const size = sizeIn(bytes.subarray(next + 124, next + 136));
      if (Number.isNaN(size)) return;
      const isAboutNextEntry = 'xgLK'.includes(bytes.toString('latin1', next + 156, next + 157));
      if (!isAboutNextEntry) guard.count(1, size);
      next += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
    }
    rest = Buffer.from(bytes.subarray(next));
    next = Math.max(0, next - bytes.length);
  }
}

/** In octal, or in binary after a mark. NaN in the empty block that ends an archive. */
function sizeIn(field: Buffer): number {
  return field[0] === 0x80 ? field.readUIntBE(6, 6) : Number.parseInt(field.toString('latin1'), 8);
}
