import type { TreeEntry } from '../../store/scan-tree.js';
import type { Bytes } from '../../support/bytes.js';
import { pathIn, withoutConversion } from './fit-line-ends.js';

export type Kinds = ReadonlyMap<Bytes, TreeEntry['kind']>;

export const GIT_MODES = { file: '100644', executable: '100755', link: '120000', folder: '040000' };

/** The lines of a git diff that give a file's mode. The line `index …` has one only if that stays the same. */
const MODE_LINE = /^(old mode|deleted file mode|new mode|new file mode|index \S+) (\d{6})$/gm;

/** Which files a patch calls executable, links or plain, before and after it. A deleted file counts as plain. */
export function patchKinds(patch: Bytes): { before: Kinds; after: Kinds } {
  const [before, after] = [new Map<Bytes, TreeEntry['kind']>(), new Map<Bytes, TreeEntry['kind']>()];
  for (const { path, text } of sectionsOf(patch)) {
    for (const [, line = '', mode] of text.matchAll(MODE_LINE)) {
      const kind = mode === GIT_MODES.link ? 'link' : mode === GIT_MODES.executable ? 'executable' : 'file';
      if (!line.startsWith('new')) before.set(path, kind);
      if (!line.startsWith('old')) after.set(path, line.startsWith('deleted') ? 'file' : kind);
    }
  }
  return { before, after };
}

/** On Windows a link is usually a file that holds its target, and git would refuse to change that as a link. */
export function withLinksAsFiles(patch: Bytes, isRealLink: (path: Bytes) => boolean): Bytes {
  const asFile = (whole: string, line: string, mode: string) =>
    mode === GIT_MODES.link ? `${line} ${GIT_MODES.file}` : whole;
  return sectionsOf(patch)
    .map(({ path, text }) => (isRealLink(path) ? text : text.replace(MODE_LINE, asFile)))
    .join('');
}

/** Each starts with `diff --git a/x b/x`, except for the text before the first. */
function sectionsOf(patch: Bytes): { path: Bytes; text: Bytes }[] {
  return withoutConversion(patch)
    .split(/(?<=\n)(?=diff --git )/)
    .map((text) => {
      const names = /^diff --git (.*)/.exec(text)?.[1] ?? '';
      return { path: pathIn(`--- ${names.slice(0, names.length >> 1)}`), text };
    });
}
