// Warns when a Debug build would link a package's Release libraries, or the reverse. CMake does that silently if the
// package lacks a configuration, and with MSVC the two have different runtime libraries and container layouts.
//
// With a multi-configuration generator, the build lists its libraries in <prefix>/.tsdeps-configurations.json (format 1,
// `noteSchema`).

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import * as v from 'valibot';
import type { Tree } from '../../store/index.js';
import type { Text } from '../../support/bytes.js';
import { digestFile } from '../../support/digest.js';
import { isWithin, join, relative, resolve } from '../../support/path.js';
import type { Problem } from '../../support/problem.js';
import { statusOf } from '../../support/system-error.js';

const NOTE = '.tsdeps-configurations.json';
const LIBRARY = /\.(?:a|lib|dll|dylib|so(?:\.[\d.]+)?)$/i;
const noteSchema = v.object({
  /** The project's configurations, unless the package's options choose one. */
  wanted: v.array(v.string()),
  /** For each configuration that was built and not overwritten by a later one, its libraries in the prefix. */
  libraries: v.record(v.string(), v.array(v.string())),
});

/** Follows the installs of a package's configurations into one prefix. */
export class InstalledConfigurations {
  private readonly hashes = new Map<Text, [file: Text, hash: string][]>();

  constructor(
    private readonly buildDir: Text,
    private readonly prefix: Text,
  ) {}

  /** Call it after each install. */
  add(configuration: Text): void {
    const manifest = join(this.buildDir, 'install_manifest.txt');
    const listed = existsSync(manifest) ? readFileSync(manifest, 'utf8').split(/\r?\n/) : [];
    const libraries = listed
      .map((path) => resolve(this.buildDir, path))
      .filter((path) => LIBRARY.test(path) && isWithin(path, this.prefix) && statusOf(path)?.isFile());
    this.hashes.set(
      configuration,
      libraries.map((path) => [relative(this.prefix, path), digestFile(path)]),
    );
  }

  writeNote(wanted: readonly Text[]): void {
    if ([...this.hashes.values()].every((files) => files.length === 0)) return;
    const isIntact = ([file, hash]: [Text, string]) => digestFile(join(this.prefix, file)) === hash;
    const intact = [...this.hashes].filter(([, files]) => files.length > 0 && files.every(isIntact));
    const libraries = Object.fromEntries(intact.map(([name, files]) => [name, files.map(([file]) => file)]));
    writeFileSync(join(this.prefix, NOTE), JSON.stringify({ wanted, libraries }));
  }
}

/**
 * Warns if the project's Debug build gets libraries of another configuration, or the reverse. `found` are the files
 * that Find modules have chosen, relative to the prefix.
 */
export function checkConfigurations(name: Text, { dir }: Tree, found: readonly Text[]): Problem[] {
  const { wanted = [], libraries = {} } = noteOf(dir) ?? {};
  const isDebug = (configuration: Text) => configuration.toLowerCase() === 'debug';
  const isChosen = (files: Text[]) => files.some((file) => found.includes(file));
  const built = Object.entries(libraries);
  const usable = built.some(([, files]) => isChosen(files)) ? built.filter(([, files]) => isChosen(files)) : built;
  const lacking = wanted.filter((one) => !usable.some(([other]) => isDebug(other) === isDebug(one)));
  if (lacking.length === 0) return [];
  const cause = lacking.some((one) => one in libraries)
    ? 'its Find module does not look for them'
    : 'it does not build them, or installs all configurations under one name';
  return [
    {
      code: 'package-configuration',
      severity: 'warning',
      message: `The ${lacking.join(', ')} build gets no libraries of its own from ${name}, because ${cause}. It links those of another configuration, which with MSVC fails or crashes.`,
      hint: `Use a build folder for each configuration, as with -DCMAKE_CONFIGURATION_TYPES=${lacking[0]}. To accept one for all, set CMAKE_BUILD_TYPE in the "options" of ${name} in tsdeps.json.`,
    },
  ];
}

function noteOf(dir: Text) {
  try {
    return v.parse(noteSchema, JSON.parse(readFileSync(join(dir, NOTE), 'utf8')));
  } catch {
    return undefined;
  }
}
