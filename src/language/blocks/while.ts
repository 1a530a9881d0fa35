import type { RunBody, Signal } from '../command.js';
import { testCondition } from '../condition/test-condition.js';
import { CommandError } from '../errors.js';
import type { Interpreter } from '../interpreter.js';
import { distancesOf, hasWayOut } from '../loop-distances.js';
import type { Outlook } from '../loop-watch.js';
import type { Block } from '../syntax/tree.js';
import { runLoop } from './loop.js';

export function runWhile(block: Block, cm: Interpreter, run: RunBody): Signal {
  if (block.head.args.length === 0) {
    return cm.within(block.head, () => {
      throw new CommandError('needs a condition');
    });
  }
  const ignoreErrors = !cm.policies.isNew('CMP0130');
  const outlook = (): Outlook =>
    hasWayOut(block) ? { kind: 'open', distances: distancesOf(block, cm) } : { kind: 'closed', distances: [] };
  return runLoop(block, cm, run, outlook, () => testCondition(block.head, cm, ignoreErrors) === true);
}
