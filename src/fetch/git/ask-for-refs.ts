import type { BranchAddress } from '../../lock/branch-address.js';
import type { GitSource } from '../../lock/source.js';
import type { Store } from '../../store/index.js';
import { join } from '../../support/path.js';
import { requestHeaders } from '../http/request-headers.js';
import { routesTo } from '../routes.js';
import type { TransportJob } from '../transport.js';
import { followRedirects } from './follow-redirects.js';
import { listRefs, type RemoteRefs } from './git-ref.js';
import { GitRepository } from './git-repository.js';

/** The download works without an answer, so it does not wait long for one. */
const PATIENCE_SECONDS = 5;

/** One attempt to list the branches and tags of a repository, at the origin or at the job's mirror. */
export function askForRefs(source: GitSource, job: TransportJob, store: Store): Promise<RemoteRefs> {
  return store.stage((scratch) => followRedirects(new GitRepository(source, join(scratch, 'files'), job), listRefs));
}

/**
 * The same for the repository behind the download of `url`. The project has not asked for git, so git gets only the
 * download's own login and headers, and may not ask the user or a credential helper for others.
 */
export async function askBehindDownload(url: string, address: BranchAddress, job: TransportJob, store: Store) {
  const { repository, branches } = address;
  const env = { ...job.env, GIT_ASKPASS: '', SSH_ASKPASS_REQUIRE: 'never' };
  const transport = { ...job.transport, inactivityTimeout: PATIENCE_SECONDS };
  const [route] = routesTo([repository], { ...job, env, transport });
  if (!route || !URL.canParse(url) || !URL.canParse(repository)) return undefined;
  const headers = Object.entries(requestHeaders(new URL(repository), url, job, { challenged: false }));
  const config = [
    'credential.helper=',
    ...(transport.caFile ? [`http.sslCAInfo=${transport.caFile}`] : []),
    ...headers.flatMap(([key, value]) =>
      /^(?:accept|user-agent)$/.test(key) ? [] : `http.extraHeader=${key}: ${value}`,
    ),
  ];
  const ref = branches.has('HEAD') ? 'HEAD' : undefined;
  return askForRefs({ type: 'git', url: repository, ref, config }, route.job, store);
}
