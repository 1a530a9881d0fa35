// What a check's result depends on, in the words of providers/internal/checks.cmake. The provider puts the same text
// together from the state of real CMake, and takes the result only if the two are equal.
import type { Interpreter } from '../../language/interpreter.js';
import { splitList } from '../../language/lists.js';
import { absolutePath, isWithin } from '../../language/paths.js';
import { hashOfBytes } from '../../support/hash-of-bytes.js';
import { steersCompilers } from '../stand-in/steering.js';
import type { CheckCall } from './check-answers.js';

export interface CallFacts {
  /** The hash of the call's arguments. */
  signature: string;
  /** What to look at, besides the variables that steer every check. */
  subjects: Subjects;
  /** The hash of the signature and of all that was found. */
  sum: string;
  /** CMake configures again when one of these sources changes. */
  depends: string[];
  /** For the old signatures: the folder that CMake empties after the build. */
  workFolder: string;
}

export type Subjects = Record<'POLICIES' | 'VARIABLES' | 'ENVIRONMENT' | 'PATHS' | 'TARGETS' | 'PROPERTIES', string[]>;

/** These count even where tsdeps saw none, in case it has missed the command that sets them. */
const ALWAYS = {
  environment: ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'],
  properties: [
    ...['COMPILE_DEFINITIONS', 'COMPILE_FEATURES', 'COMPILE_OPTIONS', 'INCLUDE_DIRECTORIES'],
    ...['LINK_DIRECTORIES', 'LINK_LIBRARIES', 'LINK_OPTIONS'],
  ].map((name) => `INTERFACE_${name}`),
};

export function factsOfCall(call: CheckCall, cm: Interpreter): CallFacts {
  const { standIn, sources } = call.check;
  const signature = signatureOf(call.args);
  const subjects = subjectsOf(call, cm);
  const names = [...standIn.cache, ...standIn.variables].map(([name]) => name);
  const steering = [...new Set(names.filter(steersCompilers(standIn.languages ?? [], [])))].sort();
  const lines = [
    signature,
    cm.project.properties.get('ENABLED_LANGUAGES'),
    ...subjects.POLICIES.filter((id) => cm.policies.isNew(id)),
    ...[...steering, ...subjects.VARIABLES].map((name) => `${name}=${cm.peek(name) ?? ''}`),
    ...subjects.ENVIRONMENT.map((name) => `${name}=${cm.env.get(name) ?? ''}`),
    ...subjects.PATHS.map((path) => `${path}=${stateOf(path, cm)}`),
    ...subjects.TARGETS.flatMap((name) => {
      const target = cm.project.findTarget(name, cm.directory);
      return target ? subjects.PROPERTIES.map((key) => `${name} ${key}=${target.properties.get(key) ?? ''}`) : [];
    }),
  ];
  const [binaryDir] = call.parsed.positional;
  const workFolder = binaryDir === undefined ? '' : absolutePath('CMakeFiles/CMakeTmp', binaryDir);
  const depends = sources.flatMap(({ path }) => (path === undefined || path.includes('CMakeTmp') ? [] : path));
  return { signature, subjects, sum: hashOfBytes(`${lines.join('\n')}\n`), depends, workFolder };
}

export function signatureOf(args: readonly string[]): string {
  return hashOfBytes(args.join(';'));
}

function subjectsOf({ check, parsed, holdsWith }: CheckCall, cm: Interpreter): Subjects {
  const { standIn, sources, targets } = check;
  const originsOf = (keyword: string) => parsed.values(keyword).filter((_, index) => index % 2 === 1);
  const ofLanguage = (language: string) => [
    ...['', '_ARG1', '_VERSION'].map((suffix) => `CMAKE_${language}_COMPILER${suffix}`),
    `CMAKE_USER_MAKE_RULES_OVERRIDE_${language}`,
  ];
  return {
    POLICIES: standIn.policies.map(([id]) => id),
    VARIABLES: [
      ...['CMAKE_MODULE_PATH', 'CMAKE_USER_MAKE_RULES_OVERRIDE', ...(standIn.languages ?? []).flatMap(ofLanguage)],
      ...splitList(cm.peek('CMAKE_TRY_COMPILE_PLATFORM_VARIABLES') ?? ''),
      ...originsOf('SOURCE_FROM_VAR'),
    ],
    ENVIRONMENT: [...standIn.env.map(([name]) => name), ...ALWAYS.environment],
    PATHS: [
      ...sources.flatMap(({ path }) => path ?? []),
      ...originsOf('SOURCE_FROM_FILE').map((path) => absolutePath(path, cm.workingDirectory)),
      ...standIn.scripts.map(([path]) => path).filter((path) => !isWithin(path, cm.modulesDir)),
      ...holdsWith,
    ],
    TARGETS: [...parsed.values('LINK_LIBRARIES').filter(Boolean), ...targets.map(({ name }) => name)],
    PROPERTIES: [
      ...new Set([...ALWAYS.properties, ...targets.flatMap(({ properties }) => properties.map(([key]) => key))]),
    ],
  };
}

function stateOf(path: string, { host }: Interpreter): string {
  const info = host.fs.stat(path);
  if (info?.kind !== 'file') return info ? 'folder' : '';
  return hashOfBytes(host.fs.read(path) ?? '');
}
