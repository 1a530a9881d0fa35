import { getHeapStatistics } from 'node:v8';
import type { Command } from './command.js';
import type { Interpreter } from './interpreter.js';
import type { Distance } from './loop-distances.js';
import type { Call } from './syntax/tree.js';

/** What is known of a loop's end. It is asked for only once the loop has proved slow. */
export interface Outlook {
  /** `counted`: it ends after so many turns. `open`: a condition may end it. `closed`: nothing in sight does. */
  kind: keyof typeof MIN_TURNS;
  distances: Distance[];
}

const LIMIT_SECONDS = 10;
/** A wrong guess can make any loop endless, and giving up a look-ahead costs only a round. */
const SPECULATIVE_LIMIT_SECONDS = 1;
/** A loop of fewer turns is slow for its body, such as a dependency in each turn, and not for its length. */
const MIN_TURNS = { closed: 2, open: 8, counted: 512 };
/** A counted loop of fewer turns is charged only for processor time, so neither load nor its processes count. */
const MANY_TURNS = 100_000;
/** A loop that would need more than this, at its pace so far, is as good as endless. */
const REACH = { seconds: 3600, processorSeconds: 120, turns: 10_000_000 };
/** How long a loop may go without coming nearer to its end. Both must have passed. */
const PATIENCE = { seconds: 3, turns: 4 };
const LOOK_EVERY_MS = 20;
/** The share of the heap that one loop may fill. */
const HEAP_SHARE = 0.4;
/** Once a value multiplies in each turn, a single turn soon takes longer than the whole limit. */
const RUNAWAY = { factor: 1.5, turns: 5, length: 4 * 2 ** 20 };

const TIME_HINT =
  'Look for a loop or a recursion that never ends. If this one does end, give it more time in TSDEPS_LOOP_SECONDS.';

/** Stops a loop that looks endless: one that has had its time, and is not seen to come nearer to an end in reach. */
export class LoopWatch {
  private turns = 0;
  private readonly started = Date.now();
  private lastLook = this.started;
  private longestValue = 0;
  private growingTurns = 0;
  private slow: SlowLoop | undefined;

  constructor(
    private readonly cm: Interpreter,
    private readonly outlook = (): Outlook => ({ kind: 'counted', distances: [] }),
  ) {}

  /** Counts a turn, and throws at the limit, with the place of `call`. */
  turn(call: Call): void {
    const { longestValue } = this.cm;
    this.turns++;
    this.growingTurns = longestValue > this.longestValue * RUNAWAY.factor ? this.growingTurns + 1 : 0;
    this.longestValue = longestValue;
    const now = Date.now();
    if (now - this.lastLook < LOOK_EVERY_MS) return;
    this.lastLook = now;
    this.slow ??= new SlowLoop(this.outlook());
    const size = this.excessSize(this.slow);
    const excess = size ?? this.excessTime(this.slow, (now - this.started) / 1000);
    if (excess === undefined) return;
    const stop = () => {
      const message = `${call.name}() has not ended after ${this.turns} turns and ${excess}`;
      if (size !== undefined || this.cm.diagnostics.speculating) throw this.cm.overLimit(message);
      throw this.cm.fatal('evaluation-limit', message, TIME_HINT);
    };
    if (this.cm.calls.at(-1) === call) stop();
    this.cm.within(call, stop);
  }

  private excessSize({ kind, heapStart }: SlowLoop): string | undefined {
    const { used_heap_size: used, heap_size_limit: available } = getHeapStatistics();
    if (used - heapStart > available * HEAP_SHARE) return `${Math.round(used / 2 ** 20)} MiB of memory`;
    const isRunaway = this.growingTurns >= RUNAWAY.turns && this.longestValue > RUNAWAY.length;
    return isRunaway && kind !== 'counted' ? `a value of ${this.longestValue} bytes` : undefined;
  }

  private excessTime(slow: SlowLoop, seconds: number): string | undefined {
    const { turns, cm } = this;
    const { speculating } = cm.diagnostics;
    if (!speculating && slow.isNearingEnd(turns, seconds)) return undefined;
    const limit = speculating ? SPECULATIVE_LIMIT_SECONDS : Number(cm.env.get('TSDEPS_LOOP_SECONDS')) || LIMIT_SECONDS;
    const charged = slow.kind === 'counted' && turns < MANY_TURNS ? slow.processorSeconds() : seconds;
    return turns < MIN_TURNS[slow.kind] || charged < limit ? undefined : `${Math.floor(charged)} seconds`;
  }
}

/** The course of a loop since it proved slow. */
class SlowLoop {
  readonly kind: Outlook['kind'];
  readonly heapStart = getHeapStatistics().used_heap_size;
  private readonly processorStart = process.cpuUsage();
  /** For each distance, the greatest that it has been, and the least since then. */
  private readonly courses: { distance: Distance; peak: number; low: number }[];
  private lastAdvance: { turns: number; seconds: number } | undefined;

  constructor({ kind, distances }: Outlook) {
    this.kind = kind;
    this.courses = distances.map((distance) => ({ distance, peak: 0, low: 0 }));
  }

  isNearingEnd(turns: number, seconds: number): boolean {
    for (const course of this.courses) {
      const distance = course.distance();
      if (distance > course.peak) course.peak = course.low = distance;
      if (!(distance < course.low)) continue;
      course.low = distance;
      const covered = 1 - distance / course.peak;
      if (seconds / covered > REACH.seconds || turns / covered > REACH.turns) continue;
      if (this.processorSeconds() / covered <= REACH.processorSeconds) this.lastAdvance = { turns, seconds };
    }
    const last = this.lastAdvance;
    return last !== undefined && (turns - last.turns < PATIENCE.turns || seconds - last.seconds < PATIENCE.seconds);
  }

  processorSeconds(): number {
    const { user, system } = process.cpuUsage(this.processorStart);
    return (user + system) / 1e6;
  }
}

/** A command that calls itself twice a level never ends either, however shallow it stays. Each inner call is a turn. */
export function watchRecursion(command: Command): Command {
  let depth = 0;
  let watch: LoopWatch | undefined;
  return (args, cm, call) => {
    if (depth > 0) {
      watch ??= new LoopWatch(cm);
      watch.turn(call);
    }
    depth++;
    try {
      return command(args, cm, call);
    } finally {
      if (--depth === 0) watch = undefined;
    }
  };
}
