import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { unbzip2 } from './unbzip2.js';

const CHUNK_BYTES = 256 * 1024;
/** The zstd decoder turns all that it is given into output at once, and four bytes can stand for 128 KiB. */
const ZSTD_SLICE_BYTES = 512;

/** The start of a file, which shows its format. */
export async function readHead(file: string): Promise<string> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(64), 0, 64, 0);
    return buffer.toString('latin1', 0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** The bytes of a file, decompressed if `head`, its start, shows gzip, xz, bzip2 or zstd. */
export async function decompress(file: string, head: string): Promise<AsyncIterable<Uint8Array>> {
  const read = () => createReadStream(file, { highWaterMark: CHUNK_BYTES });
  // A failure reaches the reader through the last stream of the pipeline, so the callback has nothing to do.
  if (head.startsWith('\x1f\x8b')) return pipeline(read(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  if (head.startsWith('\xfd7zXZ\0')) {
    const { XzReadableStream } = (await import('xz-decompress')).default;
    return new XzReadableStream(Readable.toWeb(read()));
  }
  if (/^BZh[1-9]/.test(head)) return unbzip2(file);
  return head.startsWith('\x28\xb5\x2f\xfd') ? unzstd(read()) : read();
}

async function* unzstd(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { Decompress } = await import('fzstd');
  const output: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => output.push(chunk));
  for await (const chunk of input) {
    for (let start = 0; start < chunk.length; start += ZSTD_SLICE_BYTES) {
      decoder.push(chunk.subarray(start, start + ZSTD_SLICE_BYTES));
      yield* output.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* output;
}
