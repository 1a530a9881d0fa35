// The address of a branch gives other bytes with each commit, so a download from it is pinned to the commit.
//
//   an archive that tsdeps unpacks    is downloaded from the commit's address, which never changes
//   one file of the branch            is the same at both addresses, and that is checked
//   an archive that is used as a file keeps the declared address and `expires`: the commit's has another top folder
//
// Any step of this may fail. The declared address is then pinned by its hash alone, like any other.
import { type BranchAddress, readBranchAddress } from '../lock/branch-address.js';
import { downloadAddresses } from '../lock/download-addresses.js';
import type { ArchiveSource, FileSource } from '../lock/source.js';
import { ProblemError } from '../support/problem.js';
import { archivedCommit } from './archive/archived-commit.js';
import type { Catalog, Obtained } from './catalog.js';
import { askBehindDownload } from './git/ask-for-refs.js';
import type { RemoteRefs } from './git/git-ref.js';
import type { HttpClient } from './http/http-client.js';
import { mirrorOf } from './mirrors.js';
import { type DownloadPlan, obtainDownload } from './obtain-download.js';
import type { TransportJob } from './transport.js';

interface Tip {
  branch: string;
  branchCommit: string;
}

/** Downloads a source that has no pin. If its first address follows a branch, the pin gets the branch's commit. */
export async function pinBranch(
  source: ArchiveSource | FileSource,
  { willUnpack }: { willUnpack: boolean },
  job: TransportJob,
  catalog: Catalog,
  http: HttpClient,
): Promise<Obtained> {
  const [url = ''] = source.urls;
  const address = source.hash ? undefined : readBranchAddress(url);
  const download = (options: DownloadPlan, how = job) => obtainDownload(source, options, how, catalog, http);
  if (!address) return download({});

  // A mirrored address is looked up only at the mirror: the origin may be unreachable, or have a newer commit.
  const isMirrored = (one: string) => mirrorOf(one, job.mirrors) !== undefined;
  const mayAsk = (other: string) => isMirrored(other) || !isMirrored(url);
  const atCommit = async (tip: Tip | undefined, locked?: Obtained['pin']) => {
    const [first] = tip ? downloadAddresses({ urls: [url], ...tip }) : [];
    if (!tip || !first || !mayAsk(first)) return undefined;
    const mirrors = { ...job.mirrors, only: true };
    const obtained = await unlessFailed(download({ urls: [first], locked }, { ...job, mirrors }));
    return obtained && withTip(obtained, tip);
  };
  const answer = mayAsk(address.repository)
    ? unlessFailed(askBehindDownload(url, address, job, catalog.store))
    : undefined;

  // The commit's archive has other bytes than the branch's. So it is no use if another URL is a copy of the latter.
  const isOfBranch = (one: string) => readBranchAddress(one)?.branches.has(firstName(address));
  const mayDiffer = address.isArchive && willUnpack && source.urls.every(isOfBranch);
  const direct = mayDiffer && (await atCommit(tipOf(address, await answer)));
  if (direct) return direct;

  let archived: string | undefined;
  const inspect = async (file: string) => {
    archived = address.isArchive ? await archivedCommit(file) : undefined;
  };
  const declared = await download({ inspect }).finally(() => answer);
  const refs = await answer;
  const tip = tipOf(address, refs, archived);
  if (!address.isArchive) return (await atCommit(tip, declared.pin)) ?? declared;
  if (mayDiffer) return (refs ? undefined : await atCommit(tip)) ?? declared;
  return tip ? withTip(declared, { ...tip, expires: true }) : declared;
}

/**
 * The branch that an address names, and its commit. An archive's own commit counts more than git's answer, since the
 * branch may have moved between the two. Without that answer, a name with a digit is taken for a tag.
 */
function tipOf(address: BranchAddress, refs: RemoteRefs | undefined, archived?: string): Tip | undefined {
  const isBranch = (name: string) =>
    refs
      ? refs.branches.has(name) && (address.isExplicit || !refs.tags.has(name))
      : address.isExplicit || !/\d/.test(name);
  const branch = [...address.branches.keys()].find(isBranch);
  const branchCommit = branch && (archived ?? refs?.branches.get(branch));
  return branch && branchCommit ? { branch, branchCommit } : undefined;
}

function firstName({ branches }: BranchAddress): string {
  return [...branches.keys()][0] ?? '';
}

function withTip({ pin, tree }: Obtained, tip: Tip & { expires?: true }): Obtained {
  return { pin: { ...pin, ...tip }, tree };
}

async function unlessFailed<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
