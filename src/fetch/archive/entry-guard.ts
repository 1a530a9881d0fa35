import { ProblemError } from '../../support/problem.js';

const MOST_ENTRIES = 1_000_000;
const MOST_BYTES = 32 * 2 ** 30;
const SEPARATOR = process.platform === 'win32' ? /[/\\]/ : '/';

/** Refuses an archive whose entries would land outside its folder, or which unpacks to an absurd size. */
export class EntryGuard {
  private readonly links = new Set<string>();
  protected entries = 0;
  protected bytes = 0;

  /** `subject` names the archive at the start of a sentence. */
  constructor(protected readonly subject: string) {}

  /** Counts an entry and returns its normal path, which is empty for the root. */
  admit(name: string, size: number): string {
    this.count(1, size);
    return this.inside(name);
  }

  count(entries: number, bytes: number): void {
    this.entries += entries;
    this.bytes += bytes;
    if (this.entries > MOST_ENTRIES) throw this.tooLarge(`has more than ${MOST_ENTRIES} entries`);
    if (this.bytes > MOST_BYTES) throw this.tooLarge(`unpacks to more than ${MOST_BYTES / 2 ** 30} GiB`);
  }

  /** A symbolic link may point anywhere, as in CMake, but nothing may be unpacked through it. */
  noteLink(name: string): void {
    this.links.add(this.inside(name));
  }

  /** The normal form of a path that an entry has or names. */
  inside(name: string): string {
    const parts = name.split(SEPARATOR).filter((part) => part !== '' && part !== '.');
    if (/^(?:\/|[a-z]:[/\\])/i.test(name) || parts.includes('..')) throw this.unsafe(name, 'leaves its folder');
    let parent = '';
    for (const part of this.links.size > 0 ? parts.slice(0, -1) : []) {
      parent += parent ? `/${part}` : part;
      if (this.links.has(parent)) throw this.throughLink(name);
    }
    return parts.join('/');
  }

  throughLink(name: string): ProblemError {
    return this.unsafe(name, 'goes through a symbolic link');
  }

  private unsafe(name: string, fault: string): ProblemError {
    return new ProblemError({
      code: 'unsafe-archive',
      message: `${this.subject} has an entry that ${fault}: ${JSON.stringify(name)}.`,
      hint: 'Nothing of it was kept. Get an archive whose entries all lie inside it.',
    });
  }

  private tooLarge(fault: string): ProblemError {
    return new ProblemError({
      code: 'archive-too-large',
      message: `${this.subject} ${fault}.`,
      hint: 'If it is meant to, unpack it yourself and name the folder in FETCHCONTENT_SOURCE_DIR_<NAME>.',
    });
  }
}
