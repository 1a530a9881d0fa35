import { existsSync } from 'node:fs';
import type { Text } from '../../support/bytes.js';
import { withoutCredentials } from '../../support/credentials.js';
import { relative, resolve } from '../../support/path.js';
import { Clone } from './clone.js';
import {
  type GitCommand,
  recursesIntoSubmodules,
  repositoryName,
  revisionsOf,
  shortRef,
  TAKES_REVISION,
} from './git-command.js';
import type { Wanted } from './pinned-refs.js';

/** What a git command needs from a remote. */
export interface GitPlan {
  name: Text;
  url: Text;
  /** The remote's name in the clone. A command may give an address instead. */
  remote?: Text;
  /** The clone that it works in or makes. `ls-remote` has none. */
  dir?: Text;
  clone?: Clone;
  wanted: Wanted[];
  submodules?: { paths?: Text[]; initializes: boolean; recurses: boolean; shallow?: true };
  /** Says why it cannot be pinned. */
  obstacle?: Text;
}

/** Undefined for a command that reaches no remote. */
export function planGit(command: GitCommand): GitPlan | undefined {
  const { verb, program, globals, operands } = command;
  if (verb === 'clone') return planClone(command);
  const clone = Clone.around(program, globals);
  if (verb === 'ls-remote') return planListing(command, clone);
  if (!clone) return undefined;
  if (verb === 'fetch' || verb === 'pull') return planFetch(command, clone);
  if (verb === 'remote' && operands[0] === 'update')
    return planFetch({ ...command, operands: operands.slice(1, 2) }, clone);
  if (verb === 'submodule') return planSubmodules(command, clone);
  return TAKES_REVISION.test(verb) && clone.served ? planRevision(command, clone) : undefined;
}

export function planClone(command: GitCommand): GitPlan | undefined {
  const { cwd, options, operands } = command;
  const [url, folder] = operands;
  if (url === undefined) return undefined;
  const name = repositoryName(url);
  const ref = shortRef(String(options.revision ?? options.branch ?? 'HEAD'));
  const given = options['recurse-submodules'];
  const shallow = options['shallow-submodules'] ? true : undefined;
  return {
    name,
    url,
    remote: String(options.origin ?? 'origin'),
    dir: resolve(cwd, folder ?? name),
    wanted: [{ name, url, ref, shallow: shallowOf(command) }],
    submodules: recursesIntoSubmodules(command)
      ? { paths: typeof given === 'string' ? [given] : [], initializes: true, recurses: true, shallow }
      : undefined,
    obstacle: obstacleAmong(['mirror', 'bare', 'remote-submodules'], command),
  };
}

function planListing(command: GitCommand, clone: Clone | undefined): GitPlan | undefined {
  if (command.options['get-url']) return undefined;
  const { name, url } = remoteOf(command.operands[0], clone);
  const refs = command.operands.slice(1).map((pattern) => shortRef(pattern.replace(/\^\{\}$/, '')));
  const isOpen = refs.length === 0 || refs.some((ref) => /[*?[]/.test(ref));
  const wanted = [...new Set(refs)].map((ref) => ({ name, url, ref, shallow: true as const }));
  return { name, url, wanted, obstacle: isOpen ? 'lists refs that it does not name' : undefined };
}

function planFetch(command: GitCommand, clone: Clone): GitPlan {
  const [given, ...refspecs] = command.operands;
  const target = remoteOf(given, clone);
  const named = refspecs
    .filter((word) => word !== 'tag' && !/^\^|\*/.test(word))
    .map((word) => shortRef(word.replace(/^\+|:.*/gs, '')) || 'HEAD');
  // Other branches and tags are pinned when a later command checks them out.
  const upstream = target.remote === clone.defaultRemote ? clone.upstreamOf(clone.branch) : undefined;
  const hasRefs = clone.commitOf('HEAD') !== undefined && target.remote !== undefined;
  const deepened = (clone.boundary.length > 0 && deepens(command) && clone.commitOf('HEAD')) || [];
  const implied = upstream ? [shortRef(upstream)] : hasRefs ? [deepened].flat() : ['HEAD'];
  const hasOthers = command.options.all && clone.ask('remote')?.includes('\n');
  return {
    ...target,
    dir: clone.dir,
    clone,
    wanted: (named.length > 0 ? named : implied).map((ref) => asBefore({ ...target, ref }, command, clone)),
    obstacle: hasOthers ? 'fetches from several remotes' : obstacleAmong(['multiple'], command),
  };
}

function planSubmodules(command: GitCommand, clone: Clone): GitPlan | undefined {
  const { cwd, options, operands } = command;
  const [action, ...paths] = operands;
  if (action !== 'update' && action !== 'add') return undefined;
  return {
    ...remoteOf(undefined, clone),
    name: clone.name,
    dir: clone.dir,
    clone,
    wanted: [],
    submodules: {
      paths: paths.map((path) => (path.startsWith(':') ? path : relative(clone.dir, resolve(cwd, path)) || '.')),
      initializes: options.init === true,
      recurses: options.recursive === true,
      shallow: shallowOf(command),
    },
    obstacle: action === 'add' ? 'adds a submodule' : obstacleAmong(['remote'], command),
  };
}

function planRevision(command: GitCommand, clone: Clone): GitPlan {
  const [first = ''] = command.operands;
  const prefix = first.split('/')[0] ?? '';
  const target = remoteOf(first.includes('/') && clone.urlOf(prefix) ? prefix : undefined, clone);
  const isOwnBranch = (ref: Text) => ref === first && clone.commitOf(`refs/heads/${ref}`) && !clone.upstreamOf(ref);
  const isFile = (ref: Text) => !clone.commitOf(ref) && existsSync(resolve(command.cwd, ref));
  // A commit that came with another pin, such as that of `git fetch origin main`, needs none of its own.
  const isFetched = (ref: Text) =>
    clone.served?.refs.some((one) => one.commit === ref && one.ref !== ref && one.shallow);
  const wanted = revisionsOf(command, target.remote ?? '')
    .filter((ref) => !isOwnBranch(ref) && !isFile(ref) && !isFetched(ref))
    .map((ref) => (ref === first && clone.upstreamOf(ref)) || ref)
    .map((ref) => asBefore({ ...target, ref: shortRef(ref) }, command, clone));
  return { ...target, dir: clone.dir, clone, wanted };
}

function remoteOf(given: Text | undefined, clone: Clone | undefined): Pick<GitPlan, 'name' | 'url' | 'remote'> {
  const remote = given ?? clone?.defaultRemote ?? 'origin';
  const url = clone?.urlOf(remote);
  return { name: repositoryName(url ?? remote), url: url ?? remote, remote: url && remote };
}

/** `git pull` after `git clone --depth 1` means the pin of that clone, and not a second one for `main`. */
function asBefore({ name, url, ref }: Wanted, command: GitCommand, clone: Clone): Wanted {
  const isSame = (one: { url: Text; ref: Text; branch?: Text }) =>
    one.url === withoutCredentials(url) && (one.ref === ref || one.branch === ref);
  const earlier = clone.served?.refs.findLast(isSame);
  const shallow = earlier && !deepens(command) ? earlier.shallow : shallowOf(command);
  return { name, url, ref: earlier?.ref ?? ref, shallow };
}

function deepens(command: GitCommand): boolean {
  const asks = ['unshallow', 'deepen', 'depth', 'shallow-since'].some((option) => option in command.options);
  return asks && !shallowOf(command);
}

/** Only `--depth 1` gives a shallow pin. For any other depth, the whole history is cached and git shortens it. */
function shallowOf({ options }: GitCommand): true | undefined {
  return options.depth === '1' || undefined;
}

function obstacleAmong(names: readonly string[], { options }: GitCommand): Text | undefined {
  const found = names.find((name) => options[name]);
  return found && `has --${found}`;
}
