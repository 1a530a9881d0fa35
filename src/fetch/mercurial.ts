import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { MercurialSource } from '../lock/source.js';
import { withoutCredentials } from '../support/credentials.js';
import { runProgram } from '../support/run-program.js';
import { checkoutFailure, pinGone, unknownRef } from './checkout-failure.js';
import { absoluteAddress } from './local-path.js';
import { type Job, stallSeconds } from './transport.js';

const NO_SUCH_REVISION = /unknown revision|parse error|empty revision/;

/** Makes `dir` a clone, updated to `locked` if given, and returns its changeset. */
export async function checkOutMercurial(
  source: MercurialSource,
  locked: string | undefined,
  dir: string,
  job: Job,
): Promise<string> {
  const url = absoluteAddress(source.url, job.baseDir);
  const ref = locked ?? source.ref ?? 'tip';
  const hg = async (cwd: string, args: string[]) => {
    const options = { cwd, env: { ...job.env, HGPLAIN: '1' }, signal: job.signal };
    const timeout = `--config=http.timeout=${stallSeconds(job.transport)}`;
    const { ok, stdout, stderr } = await runProgram(
      job.transport.program ?? 'hg',
      ['--noninteractive', timeout, ...args],
      options,
    );
    if (ok) return stdout;
    if (!NO_SUCH_REVISION.test(stderr)) throw checkoutFailure(url, stderr, job);
    throw locked ? pinGone(url, locked, job) : unknownRef(url, ref, 'Correct HG_TAG.', job);
  };
  // Without --pull, a local clone shares its files with the origin.
  await hg(dirname(dir), ['clone', '--noupdate', '--pull', '--', url, dir]);
  await hg(dir, ['update', `--rev=${ref}`]);
  writeFileSync(join(dir, '.hg', 'hgrc'), `[paths]\ndefault = ${withoutCredentials(url).replace(/[\r\n]/g, '')}\n`);
  return hg(dir, ['log', '--rev=.', '--template={node}']);
}
