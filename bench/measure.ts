import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { systemPath } from '../test/support/cmakes.js';
import { median } from './median.js';

export interface Run {
  program: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
  cwd?: string;
}

export interface Sample {
  seconds: number;
  /** Of the program's own process, not of its children. Zero when it ended too soon to be seen. */
  peakMegabytes: number;
}

/** One side of a comparison. What it does before it returns its run is not timed. */
export type Contender = () => Promise<Run> | Run;

/** Runs the contenders in turn, round after round, so that a busy moment hits both. Returns their medians. */
export async function race(contenders: Contender[], rounds: number): Promise<Sample[]> {
  const sides = contenders.map((contender) => ({ contender, samples: [] as Sample[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { contender, samples } of sides) samples.push(await measure(await contender()));
  }
  return sides.map(({ samples }) => ({
    seconds: median(samples.map(({ seconds }) => seconds)),
    peakMegabytes: Math.max(...samples.map(({ peakMegabytes }) => peakMegabytes)),
  }));
}

export async function measure({ program, args, env, cwd }: Run): Promise<Sample> {
  const started = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { PATH: systemPath, HOME: process.env.HOME, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let errors = '';
  let peakMegabytes = 0;
  child.stderr.on('data', (text) => {
    errors += text;
  });
  const poll = setInterval(() => {
    peakMegabytes = Math.max(peakMegabytes, peakOf(child.pid));
  }, 25);
  const [status] = await once(child, 'close').finally(() => clearInterval(poll));
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(' ').slice(0, 300)} failed:\n${errors.slice(-4000)}`);
  return { seconds, peakMegabytes };
}

function peakOf(pid: number | undefined): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}
