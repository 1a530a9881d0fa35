import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applySaved, savedPatchOf } from '../../src/sources/patches/saved-patch.js';
import { tempDir } from '../support/files.js';

const PATCH = 'diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1,3 +1,3 @@\n--- a\n+b\n \n c\n';
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const apply = (patch: string, content: string) => {
  const dir = tempDir({ f: content, '.gitattributes': '* text eol=crlf\n' });
  applySaved(savedPatchOf(join(dir, 'p'), patch, dir), dir, 'dep');
  return readFileSync(join(dir, 'f'), 'latin1');
};

test.each([
  ['as written', PATCH],
  ['with CRLF', crlf(PATCH)],
  ['with a byte order mark', `\xef\xbb\xbf${PATCH}`],
  ['as UTF-16', Buffer.from(`\ufeff${crlf(PATCH)}`, 'utf16le').toString('latin1')],
  ['without trailing spaces', PATCH.replace('\n \n', '\n\n')],
])('a patch %s leaves each file its line ends', (_, patch) => {
  expect(apply(patch, '-- a\n\nc\n')).toBe('b\n\nc\n');
  expect(apply(patch, crlf('-- a\n\nc\n'))).toBe(crlf('b\n\nc\n'));
  expect(apply(patch, '-- a\n\r\nc\r\n')).toBe('b\n\r\nc\r\n');
});

test.each([
  ['is empty', '', 'p is not a whole patch'],
  ['is cut short', PATCH.slice(0, -3), 'p is not a whole patch'],
  ['has no last line end', PATCH.trimEnd(), 'its last line has no LF'],
  ['leaves the folder', '--- /dev/null\n+++ b/../outside\n@@ -0,0 +1 @@\n+x\n', 'outside'],
])('a patch that %s is an error', (_, patch, message) => {
  expect(() => apply(patch, '-- a\n\nc\n')).toThrow(message);
});
