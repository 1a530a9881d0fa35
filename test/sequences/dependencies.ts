import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Files, writeFiles } from '../support/files.js';
import { makeArchive, Repository } from '../support/repository.js';
import { startServer } from '../support/server.js';

/** A git repository, an archive and a single header. */
export const DEPENDENCIES = ['cloned', 'packed', 'single'] as const;
export type Dependency = (typeof DEPENDENCIES)[number];

export const VERSIONS = [1, 2, 3];

export type Origin = Awaited<ReturnType<typeof publishDependencies>>;

/** Publishes each version of each dependency. Any number of sequences can share the result. */
export async function publishDependencies() {
  const server = await startServer();
  const repository = new Repository();
  const hashes = new Map<number, string>();
  for (const version of VERSIONS) {
    repository.commit(sourcesOf('cloned', version), `v${version}`);
    hashes.set(version, makeArchive(join(server.root, `packed-${version}.tar.gz`), sourcesOf('packed', version)));
    writeFiles(server.root, { [`v${version}/single.h`]: word(`v${version}`) });
  }
  return { url: server.url, repository: pathToFileURL(repository.dir).href, hashes, stop: server.stop };
}

/** A line for a file that is included in a C string, so that the built program prints what each file held. */
export function word(text: string): string {
  return `" ${text}"\n`;
}

/** Only `version.inc` differs between versions, and patches change only `patched.inc`. */
function sourcesOf(name: string, version: number): Files {
  return {
    'CMakeLists.txt': `target_sources(app PRIVATE ${name}.c)\n`,
    [`${name}.c`]: `const char *${name} = "${name}:"\n#include "version.inc"\n#include "patched.inc"\n#include "notes.inc"\n;\n`,
    'version.inc': word(`v${version}`),
    'patched.inc': word('unpatched'),
    'notes.inc': word('notes'),
  };
}
