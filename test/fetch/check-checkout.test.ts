import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkCheckout } from '../../src/fetch/team/check-checkout.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { env, newFetcher } from './support.js';

// A false alarm would fail a machine that has only the team cache. test/system/team-cache.test.ts has the true ones.
test("every kind of honest checkout passes the team cache's check", async () => {
  const origin = await startOrigin();
  const middle = origin.git('middle').repository.addSubmodule('in ner/ü', '../inner', origin.git('inner').commit);
  const { repository, url } = origin.git('lib', {
    run: '#!/bin/sh\n',
    'id.c': '$Id$\n',
    '.gitattributes': '*.c ident\n',
  });
  symlinkSync('run', join(repository.dir, 'link'));
  repository.git('add', 'link');
  const commit = repository.addSubmodule('hooks/modules', '../middle', middle);
  repository.git('tag', '--annotate', '--message=Two', 'v2');
  const declarations = [
    { ref: 'v2', shallow: true },
    { ref: commit, recurse: false },
    { ref: 'main', remote: 'upstream', submodules: [], config: ['core.autocrlf=true', 'advice.detachedHead=false'] },
  ];
  const job = { name: 'lib', transport: {}, baseDir: origin.root, env, signal: new AbortController().signal };
  for (const declaration of declarations) {
    const { pin, tree } = await newFetcher().obtain({ type: 'git', url, ...declaration }, { name: 'lib' });
    const dir = join(tempDir(), 'files');
    cpSync(tree.dir, dir, { recursive: true, verbatimSymlinks: true });
    await expect(checkCheckout(pin, dir, { entries: scanTree(dir) }, job)).resolves.toBeUndefined();
  }
});
