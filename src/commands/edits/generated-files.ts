import { ProjectText, type WrittenCall } from '../../evaluation/pins/project-text.js';
import { type Bytes, type Text, toBytes, toText } from '../../support/bytes.js';
import { posix } from '../../support/path.js';

const CMAKE_FILE = /(?:^|\/)CMakeLists\.txt$|\.cmake$/;
const IN_SOURCE = /^\$\{(CMAKE_CURRENT_LIST_DIR|\w+_SOURCE_DIR)\}\/([^$]+)$/;

/**
 * Those of the `changed` paths that the dependency's own CMake files write or remove by name, as with
 * `configure_file(config.h.in ${CMAKE_CURRENT_SOURCE_DIR}/config.h)`. And those in a build folder that
 * the user has made there. `all` are the paths in the source folder.
 */
export function generatedFiles(dir: Text, changed: readonly Bytes[], all: readonly Bytes[]): Bytes[] {
  const text = new ProjectText({ projectDir: toBytes(dir) });
  const names = [...new Set(changed.map((path) => posix.basename(path)))];
  const mentioning = all
    .filter((path) => CMAKE_FILE.test(path))
    .map(toText)
    .filter((label) => {
      const content = text.read(label);
      return names.some((name) => content?.includes(name));
    });
  const calls = text.callsIn(mentioning);
  const isProject = (file: Text) => calls.some(({ name, label }) => name === 'project' && label === file);
  const written = calls.flatMap((call) =>
    outputsOf(call).flatMap((output) => {
      const [, variable, path] = IN_SOURCE.exec(output) ?? [];
      const isHere = variable?.startsWith('CMAKE_CURRENT_') || isProject(call.label);
      return path && variable !== 'CMAKE_SOURCE_DIR' ? posix.join(isHere ? posix.dirname(call.label) : '.', path) : [];
    }),
  );
  const builds = changed.flatMap((path) => /^(.+\/)CMakeCache\.txt$/.exec(path)?.[1] ?? []);
  const isBuilt = (path: Bytes) => builds.some((dir) => path.startsWith(dir) && !all.includes(`${dir}CMakeLists.txt`));
  return changed.filter((path) => written.includes(toText(path)) || isBuilt(path));
}

function outputsOf({ name, args }: WrittenCall): string[] {
  const [action = ''] = args;
  const after = (keyword: string) => (args.includes(keyword) ? args.slice(args.indexOf(keyword) + 1) : []);
  const listed = (words: string[]) =>
    words.filter((_, at) => !words.slice(0, at + 1).some((one) => /^[A-Z_]+$/.test(one)));
  if (name === 'configure_file') return args.slice(1, 2);
  if (name === 'add_custom_command') return [...listed(after('OUTPUT')), ...listed(after('BYPRODUCTS'))];
  if (name !== 'file') return [];
  if (action === 'GENERATE' || action === 'CONFIGURE') return after('OUTPUT').slice(0, 1);
  if (action === 'RENAME' || action === 'REMOVE') return args.slice(1);
  if (action === 'COPY_FILE') return args.slice(2, 3);
  return action === 'WRITE' ? args.slice(1, 2) : [];
}
