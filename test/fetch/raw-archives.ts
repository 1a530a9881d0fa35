import { crc32 } from 'node:zlib';
import { Header, type HeaderData } from 'tar';

export type TarEntry = HeaderData & { body?: string };

/** A tar of entries that no packing tool would write. A file with no `body` holds its own path. */
export function rawTar(entries: TarEntry[]): Buffer {
  const blocks = entries.flatMap(({ body: text, ...entry }) => {
    const body = Buffer.from(text ?? (entry.type ? '' : (entry.path as string)));
    const header = new Header({ type: 'File', mode: 0o644, mtime: new Date(1e12), size: body.length, ...entry });
    header.encode();
    return [header.block as Buffer, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A pax header with one record, which must come to between 10 and 99 bytes. */
export function pax(record: string, type: HeaderData['type'] = 'ExtendedHeader'): TarEntry {
  return { path: 'pax', type, body: `${Buffer.byteLength(record) + 4} ${record}\n` };
}

export interface ZipEntry {
  name: string;
  /** The name in front of the content, where it differs from the one in the list at the end. */
  localName?: string;
  unicodePath?: string;
  flags?: number;
  /** As MS-DOS has them. */
  attributes?: number;
}

/** A zip of stored files that hold their own names. */
export function rawZip(entries: ZipEntry[]): Buffer {
  const [files, list]: Buffer[][] = [[], []];
  for (const { name, localName = name, unicodePath, flags = 0, attributes = 0 } of entries) {
    const [body, path] = [Buffer.from(attributes ? '' : name), Buffer.from(unicodePath ?? '')];
    const field = [short(0x7075), short(path.length + 5), Buffer.of(1), long(crc32(name)), path];
    const extra = Buffer.concat(unicodePath ? field : []);
    const facts = (text: string) => [
      ...[20, flags, 0, 0, 0x2821].map(short),
      ...[crc32(body), body.length, body.length].map(long),
      ...[Buffer.byteLength(text), extra.length].map(short),
    ];
    const place = [short(0), short(0), short(0), long(attributes), long(Buffer.concat(files).length)];
    list.push(long(0x02014b50), short(20), ...facts(name), ...place, Buffer.from(name), extra);
    files.push(long(0x04034b50), ...facts(localName), Buffer.from(localName), extra, body);
  }
  const [front, back] = [Buffer.concat(files), Buffer.concat(list)];
  const counts = [0, 0, entries.length, entries.length].map(short);
  return Buffer.concat([front, back, long(0x06054b50), ...counts, long(back.length), long(front.length), short(0)]);
}

function long(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function short(value: number): Buffer {
  return long(value).subarray(0, 2);
}
