import { isOff } from '../../language/truth.js';
import type { Pin } from '../../lock/source.js';
import type { SpellingCall } from './spelling.js';

/** An option that changes a source, and adds no word to it. */
interface Flag {
  keyword: string;
  /** Whether a pin has it. None has it by default. */
  isIn(pin: Pin): boolean;
  /** Whether this value of the keyword gives it. */
  isGivenBy(value: string): boolean;
}

const FLAGS: Flag[] = [
  { keyword: 'GIT_SHALLOW', isIn: (pin) => 'shallow' in pin, isGivenBy: (value) => !isOff(value) },
  { keyword: 'GIT_SUBMODULES_RECURSE', isIn: (pin) => 'recurse' in pin, isGivenBy: isOff },
  { keyword: 'GIT_SUBMODULES', isIn: (pin) => 'submodules' in pin, isGivenBy: () => true },
  { keyword: 'GIT_REMOTE_NAME', isIn: (pin) => 'remote' in pin, isGivenBy: (value) => value !== 'origin' },
  { keyword: 'DOWNLOAD_NO_EXTRACT', isIn: (pin) => pin.type === 'file', isGivenBy: (value) => !isOff(value) },
];

/** Whether the pins differ in flags, and some configuration of `calls` gives those of `old`. */
export function areFlagsStillGiven(old: Pin, current: Pin, calls: readonly SpellingCall[]): boolean {
  const differing = FLAGS.filter(({ isIn }) => isIn(old) !== isIn(current));
  return differing.length > 0 && differing.every((flag) => statesOf(flag, calls).includes(flag.isIn(old)));
}

function statesOf({ keyword, isGivenBy }: Flag, calls: readonly SpellingCall[]): boolean[] {
  const valuesIn = ({ args }: SpellingCall) =>
    args.flatMap(({ text }, index) => (text === keyword ? [args[index + 1]?.text ?? ''] : []));
  const spelled = calls.flatMap(valuesIn).flatMap((value) => (value.includes('$') ? [true, false] : isGivenBy(value)));
  const isAlwaysAdded = calls.some((call) => !call.isDeclaration && !call.isGuarded && valuesIn(call).length > 0);
  const isLeftOut = !isAlwaysAdded && calls.some((call) => call.isDeclaration && valuesIn(call).length === 0);
  return isLeftOut ? [...spelled, false] : spelled;
}
