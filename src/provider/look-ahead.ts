import { type ChildProcess, spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Delivery, Order } from '../content/order.js';
import { toBytes } from '../language/bytes.js';
import { call } from '../language/syntax/quote.js';
import type { Run } from '../resolver/run.js';
import type { ResolveOptions } from '../resolver/types.js';
import { packageFile } from '../support/package-file.js';
import { type Problem, ProblemError } from '../support/problem.js';
import { endWithThisProcess, HAS_PROCESS_GROUPS } from '../support/reaper.js';
import { killGroup } from '../support/run-program.js';
import { givenValue } from '../toolchain/configuration.js';

/** The first message to the process. */
export interface Errand {
  options: ResolveOptions;
  scratchDir: string;
  /** Where the hints for `find_package` go. Without it, CMake has detected the compilers already. */
  hintsFile?: string;
}

export interface Question {
  id: number;
  order: Order;
}

export type Reply = { id: number } & ({ delivery: Delivery } | { problem: Problem });

/** With fewer, CMake's own searches are over before the interpreter's. */
const MANY_PREFIXES = 40;

/**
 * The interpreter in a second process, where it can pay: it names the sources that CMake will come to, so that they are
 * fetched side by side, and finds packages among many prefixes. It only gives advice, and ends with the session.
 */
export class LookAhead {
  private child: ChildProcess | undefined;

  constructor(
    private readonly run: Run,
    private readonly options: ResolveOptions,
    private readonly folder: string,
  ) {}

  /** For when CMake has asked for a source that the lock does not name, so that there may be more. */
  startForSources(): void {
    this.start(undefined);
  }

  /** Returns the provider's settings for the hints. */
  startForHints(): string {
    const { configuration } = this.run;
    const { existingCache, env } = configuration;
    const given = givenValue('CMAKE_PREFIX_PATH', configuration) ?? '';
    const count = given.split(';').length + (env.CMAKE_PREFIX_PATH ?? '').split(delimiter).length;
    if (count < MANY_PREFIXES || existingCache.size > 0 || availableParallelism() < 2) return '';
    const file = `${this.folder}/hints`;
    this.start(file);
    return call('set_property', ['GLOBAL', 'PROPERTY', '_tsdeps_hints_file', toBytes(file)]);
  }

  close(): void {
    if (this.child) killGroup(this.child);
  }

  private start(hintsFile: string | undefined): void {
    if (this.child) return;
    const child = endWithThisProcess(() =>
      spawn(process.execPath, [packageFile('bin/tsdeps.js'), 'look-ahead'], {
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        env: { ...process.env, TMPDIR: this.folder },
        detached: HAS_PROCESS_GROUPS,
        windowsHide: true,
      }),
    );
    this.child = child;
    const send = (message: Errand | Reply) => child.connected && child.send(message, () => {});
    child.on('error', () => {});
    child.on('message', async (message) => {
      const { id, order } = message as Question;
      const outcome = await this.run.supply.obtainAhead(order).catch(() => undefined);
      if (outcome) send(outcome instanceof ProblemError ? { id, problem: outcome.problem } : { id, delivery: outcome });
    });
    const { cmake, sourceDir, buildDir, cmakeArgs, locked, offline } = this.options;
    const options = { cmake, sourceDir, buildDir, cmakeArgs, locked, offline, env: process.env };
    send({ options, scratchDir: join(this.folder, 'scratch'), hintsFile });
  }
}
