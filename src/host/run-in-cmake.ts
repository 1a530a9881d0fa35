import { type SpawnOptions, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { CommandRequest, CommandResult, Launch } from '../language/host.js';
import { quote } from '../language/syntax/quote.js';
import { type Bytes, toBytes, toText } from '../support/bytes.js';
import { environmentInText } from '../support/environment.js';
import { fromNativeLines } from '../support/native-lines.js';
import { join } from '../support/path.js';
import { endWithThisProcessSync, HAS_PROCESS_GROUPS, mayDetach, newTemporaryFolder } from '../support/reaper.js';
import { discardTree } from './scratch.js';

/** These would affect how CMake itself is loaded, so the script sets them only for its child processes. */
const LOADER_VARIABLE = /^(?:LD|DYLD)_/;

/** Writes CMake's process id to a file, so that it can be ended with tsdeps. Without /proc that takes a shell. */
const NOTE_ID = `if(IS_SYMLINK /proc/self)
  file(READ_SYMLINK /proc/self _tsdeps_id)
else()
  execute_process(COMMAND /bin/sh -c "echo $PPID" OUTPUT_VARIABLE _tsdeps_id)
endif()
file(WRITE "\${CMAKE_CURRENT_LIST_DIR}/id" "\${_tsdeps_id}\\n")`;

/** Runs one command with `cmake -P`. `requestIn` gets a temporary folder, and `readBack` can read files from it. */
export function runInCMake<Result>(
  requestIn: (folder: Bytes) => CommandRequest,
  readBack: (result: CommandResult, read: (name: Bytes) => Bytes) => Result,
): Result {
  const folder = newTemporaryFolder();
  const read = (name: string) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'latin1') : '');
  try {
    const request = requestIn(toBytes(folder));
    const script = join(folder, 'command.cmake');
    writeFileSync(script, scriptOf(request), 'latin1');
    const env = new Map([...request.env].filter(([name]) => !LOADER_VARIABLE.test(name)));
    const { status, stdout, stderr, error } = endWithThisProcessSync(join(folder, 'id'), () =>
      spawn([request.cmake, '-P', toBytes(script)], { ...request, env }, { detached: mayDetach() }),
    );
    const cause = error
      ? toBytes(error.message)
      : fromNativeLines(stderr)
          .replace(/^CMake Error at .*\n/gm, '')
          .trim();
    const failure = status === 0 ? undefined : cause;
    const before = parseVariables(read('before'));
    const variables = new Map([...parseVariables(read('after'))].filter(([name, value]) => before.get(name) !== value));
    return readBack({ variables, output: fromNativeLines(stdout ?? ''), failure }, read);
  } finally {
    discardTree(toBytes(folder));
  }
}

export function spawn([program = '', ...args]: readonly Bytes[], { cwd, env }: Launch, options: SpawnOptions = {}) {
  return spawnSync(toText(program), args.map(toText), {
    ...options,
    cwd: toText(cwd),
    env: environmentInText(env),
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'latin1',
    maxBuffer: Infinity,
  });
}

/** Before and after the command, the script reports a line for each variable: its name and value in hexadecimal. */
function scriptOf({ command, args, variables = {}, env }: CommandRequest): string {
  const loader = [...env]
    .filter(([name]) => LOADER_VARIABLE.test(name))
    .map(([name, value]) => [`ENV{${name}}`, value]);
  const settings = [...loader, ...Object.entries(variables)].map((pair) => `set(${pair.map(quote).join(' ')})`);
  return `cmake_policy(VERSION \${CMAKE_MAJOR_VERSION}.\${CMAKE_MINOR_VERSION})
${command === 'exec_program' ? 'cmake_policy(VERSION 3.24)' : ''}
${HAS_PROCESS_GROUPS ? NOTE_ID : ''}
${settings.join('\n')}
macro(report_variables file)
  get_cmake_property(_tsdeps_names VARIABLES)
  list(FILTER _tsdeps_names EXCLUDE REGEX "^_tsdeps_")
  set(_tsdeps_report "")
  foreach(_tsdeps_name IN LISTS _tsdeps_names)
    string(HEX "\${\${_tsdeps_name}}" _tsdeps_value)
    string(HEX "\${_tsdeps_name}" _tsdeps_name)
    string(APPEND _tsdeps_report "\${_tsdeps_name} \${_tsdeps_value}\\n")
  endforeach()
  file(WRITE "\${CMAKE_CURRENT_LIST_DIR}/\${file}" "\${_tsdeps_report}")
endmacro()
report_variables(before)
${command}(${args.map(quote).join(' ')})
report_variables(after)
`;
}

function parseVariables(report: string): Map<string, string> {
  const decode = (hex = '') => Buffer.from(hex, 'hex').toString('latin1');
  return new Map([...report.matchAll(/^(\w+) (\w*)/gm)].map(([, name, value]) => [decode(name), decode(value)]));
}
