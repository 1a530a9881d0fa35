import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import type { GitPin } from '../../lock/source.js';
import type { Text } from '../../support/bytes.js';
import { join } from '../../support/path.js';
import type { Clone } from './clone.js';

/** A pin, and its checkout in the cache. */
export interface PinnedRef {
  pin: GitPin;
  cached: Clone;
}

interface Extras {
  /** Clones whose objects the repository also offers. */
  histories?: readonly Clone[];
  /** Further refs to offer. A pin of the same name wins. */
  refs?: readonly [ref: Text, object: Text][];
  /** The prefix of the refs for commits that are pinned by hash. A plain `git clone` fetches only refs/heads. */
  commitsUnder?: Text;
}

/**
 * Writes a bare repository that shows only these pins, and the tags in their history for `git describe`. It borrows its
 * objects from the cache, so it is a few small files.
 */
export function writePinnedRemote(dir: Text, pins: readonly PinnedRef[], extras: Extras = {}): void {
  const { histories = [], commitsUnder = 'refs/tsdeps' } = extras;
  const stores = [...pins.map(({ cached }) => cached), ...histories];
  const refs = new Map([
    ...(extras.refs ?? []),
    ...pins.flatMap(({ cached }) => cached.refs('--merged=HEAD', 'refs/tags')),
    ...pins.map((pinned) => refOf(pinned, commitsUnder)),
  ]);
  const head = pins.find(({ pin }) => pin.ref === 'HEAD');
  const complete = stores.filter(({ boundary }) => boundary.length === 0);
  const boundary = stores.flatMap((one) => one.boundary).filter((end) => !complete.some((one) => one.commitOf(end)));
  const isSha256 = [...refs.values()].some((object) => object.length === 64);
  const files = {
    HEAD: [`ref: ${head ? refOf(head, commitsUnder)[0] : 'refs/heads/tsdeps/none'}`],
    config: [
      `[core]\nbare = true\nrepositoryformatversion = ${isSha256 ? '1\n[extensions]\nobjectformat = sha256' : 0}`,
      '[uploadpack]\nallowAnySHA1InWant = true',
    ],
    'packed-refs': [...refs].map(([ref, object]) => `${object} ${ref}`),
    'objects/info/alternates': stores.map(({ gitDir }) => join(gitDir, 'objects')),
    shallow: [...new Set(boundary)],
  };
  for (const folder of ['refs', 'objects/info']) mkdirSync(join(dir, folder), { recursive: true });
  for (const [name, lines] of Object.entries(files))
    if (lines.length > 0) writeFileSync(join(dir, name), `${lines.join('\n')}\n`);
  for (const large of pins.map(({ cached }) => join(cached.gitDir, 'lfs/objects')).filter(existsSync))
    cpSync(large, join(dir, 'lfs/objects'), { recursive: true, force: false });
}

/** The full name under which the repository shows a pin, and its object. */
export function refOf({ pin, cached }: PinnedRef, commitsUnder = 'refs/tsdeps'): [ref: Text, object: Text] {
  if (cached.branch) return [`refs/heads/${cached.branch}`, pin.commit];
  if (pin.commit.startsWith(pin.ref?.toLowerCase() ?? '')) return [`${commitsUnder}/${pin.commit}`, pin.commit];
  // A branch that has been deleted since it was pinned is served as a tag.
  const tag = `refs/tags/${pin.ref}`;
  return [tag, (cached.commitOf(tag) === pin.commit && cached.ask('rev-parse', tag)) || pin.commit];
}
