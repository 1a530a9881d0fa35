import type { Interpreter } from '../../language/interpreter.js';
import type { Check } from './describe-check.js';
import { mentionsOf } from './mentions-of.js';
import type { CheckArguments } from './parse-check-arguments.js';

/** The kinds of file that a compiler or linker only reads. */
const INPUT = /\.(?:h\w*|a|o|so(?:\.\d+)*|dylib|tbd)$/;
const UPWARD = /(?:^|[\s"<=,;]|-[A-Za-z])\.\.\//;

/** Whether a check could do more, or otherwise, in CMake's hands than in tsdeps', which builds in another place. */
export function needsCMake({ check, parsed }: { check: Check; parsed: CheckArguments }, cm: Interpreter): boolean {
  return mayWarn(check, parsed, cm) || mayReachAround(check, parsed, cm) || mayWrite(check, cm);
}

function mayWarn({ options, standIn }: Check, parsed: CheckArguments, cm: Interpreter): boolean {
  const asksForWarning = standIn.policies.some(([id, isNew]) => !isNew && cm.isOn(`CMAKE_POLICY_WARNING_${id}`));
  return parsed.hasStrays || asksForWarning || options.flat().some((word) => word.includes('#'));
}

/** A relative path starts at the folder of the build, where a script may have put more than the sources. */
function mayReachAround({ sources, options }: Check, { positional: [binaryDir] }: CheckArguments, cm: Interpreter) {
  const written = sources.filter(({ path }) => path === undefined).map(({ text = '' }) => text);
  const names = binaryDir === undefined ? [] : (cm.host.fs.list(`${binaryDir}/CMakeFiles/CMakeTmp`) ?? []);
  const words = options.flat();
  const isNamed = (name: string) => words.some((word) => word.includes(name));
  return [...written, ...words].some((text) => UPWARD.test(text)) || names.some(isNamed);
}

/** As with `-Wl,-Map=<path>`. */
function mayWrite(check: Check, cm: Interpreter): boolean {
  const isWhole = (path: string) => !/\s/.test(path) || cm.host.fs.stat(path) !== undefined;
  return mentionsOf(check)
    .paths.filter(isWhole)
    .some((path) => !INPUT.test(path) && cm.host.fs.stat(path)?.kind !== 'directory');
}
