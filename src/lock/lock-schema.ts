import * as v from 'valibot';
import { isHarmlessSetting } from './git-setting.js';
import { HASH_ALGORITHMS } from './hash-algorithms.js';
import { recipeSchema } from './recipe.js';

/** The newest format. */
export const LOCK_VERSION = 2;

const matching = (pattern: RegExp, what: string) => v.pipe(v.string(), v.regex(pattern, `must be ${what}`));
const text = matching(/^[^\0]+$/, 'text that is not empty');
const sha256 = matching(/^[0-9a-f]{64}$/, '64 lower-case hexadecimal digits');
const commit = matching(/^(?:[0-9a-f]{40}|[0-9a-f]{64})$/, 'a full commit in lower-case hexadecimal');

const common = {
  name: text,
  via: v.optional(v.picklist(['ExternalProject', 'git'])),
  inside: v.optional(text),
  version: v.optional(text),
  recipe: v.optional(recipeSchema),
  patches: v.optional(v.array(v.strictObject({ file: text, sha256, saved: v.optional(v.literal(true)) }))),
  declaredIn: v.optional(v.array(text)),
  given: v.optional(v.array(text)),
  indirect: v.optional(v.literal(true)),
  dependencies: v.optional(v.array(text)),
};
const repository = { ...common, url: text, ref: v.optional(text) };

const git = v.strictObject({
  ...repository,
  type: v.literal('git'),
  submodules: v.optional(v.array(text)),
  recurse: v.optional(v.literal(false)),
  shallow: v.optional(v.literal(true)),
  config: v.optional(v.array(v.pipe(text, v.check(isHarmlessSetting, 'is a setting that a lockfile may not make')))),
  remote: v.optional(text),
  commit,
  submoduleCommits: v.optional(v.array(v.strictObject({ path: text, url: text, commit }))),
});

const downloadKeys = v.strictObject({
  ...common,
  type: v.picklist(['archive', 'file']),
  urls: v.pipe(v.array(text), v.nonEmpty('must hold an address')),
  hash: v.optional(
    v.strictObject({
      algorithm: v.picklist([...HASH_ALGORITHMS.keys()]),
      value: matching(/^[0-9a-f]{32,128}$/, 'a hash in lower-case hexadecimal'),
    }),
  ),
  fileName: v.optional(text),
  branch: v.optional(text),
  branchCommit: v.optional(commit),
  expires: v.optional(v.literal(true)),
  sha256,
});
const download = v.pipe(
  downloadKeys,
  v.check(
    ({ branch, branchCommit, expires }) => (branch ? branchCommit !== undefined : !branchCommit && !expires),
    'must have both "branch" and "branchCommit", or no key of a branch',
  ),
);

const svn = v.strictObject({ ...repository, type: v.literal('svn'), revision: matching(/^\d+$/, 'a number') });
const hg = v.strictObject({ ...repository, type: v.literal('hg'), revision: commit });

/** Strict, because a lockfile is untrusted and its values end up in paths and in programs' arguments. */
export const lockSchema = v.strictObject({
  version: v.picklist([1, LOCK_VERSION]),
  sources: v.array(v.variant('type', [git, download, svn, hg])),
});
