// src/sources/git: the git commands that a project runs itself. Each is run through src/provider/git-process.ts.
//
//   git-command.ts      reads a command line
//   plan-git.ts         works out the remote and the refs that it names
//   clone.ts            a repository that such a command works in, and what tsdeps has served to it
//   pinned-refs.ts      pins the refs and submodules that a command names
//   pinned-remote.ts    a local repository with only those refs, which git is given in place of the remote
//   step-clones.ts      pins the clone in a DOWNLOAD_COMMAND before the build runs it

import { parseArgs } from 'node:util';
import type { Text } from '../../support/bytes.js';
import { resolve } from '../../support/path.js';
import { toolName } from '../tool-name.js';

export interface GitCommand {
  program: Text;
  /** The options before the verb, such as `-C dir`. */
  globals: Text[];
  /** Where it works, after each `-C`. */
  cwd: Text;
  verb: Text;
  /** By long name. */
  options: Record<string, string | boolean | undefined>;
  operands: Text[];
  /** How many operands come before a `--`. */
  beforePaths: number;
  /** Each `-c key=value`. */
  settings: Text[];
}

/** The git commands whose revision may have to be fetched first. providers/internal/processes.cmake lists them too. */
export const TAKES_REVISION = /^(?:checkout|switch|reset|merge|rebase|cherry-pick)$/;

const GLOBAL_WITH_VALUE = /^(?:-[Cc]|--(?:git-dir|work-tree|namespace|config-env))$/;
const TRANSFER = 'depth deepen shallow-since shallow-exclude filter upload-pack server-option jobs:j';
const MERGE = 'strategy:s strategy-option:X';
/** The options that take a value, as `long` or `long:short`. */
const WITH_VALUE: Record<string, string> = {
  clone: `${TRANSFER} branch:b origin:o config:c template reference reference-if-able separate-git-dir revision`,
  fetch: `${TRANSFER} refmap negotiation-tip`,
  pull: `${TRANSFER} ${MERGE}`,
  'ls-remote': 'upload-pack sort',
  submodule: `${TRANSFER} reference`,
  checkout: 'create:b force-create:B orphan',
  switch: 'create:c force-create:C orphan',
  merge: `${MERGE} message:m file:F`,
  rebase: `${MERGE} onto exec:x`,
  'cherry-pick': 'mainline:m strategy strategy-option:X',
};

export function readGitCommand([program = 'git', ...words]: readonly Text[], start: Text): GitCommand {
  let at = 0;
  let cwd = start;
  const settings: Text[] = [];
  for (; words[at]?.startsWith('-'); at++) {
    const [option = '', value = ''] = words.slice(at);
    if (option === '-C') cwd = resolve(cwd, value);
    if (option === '-c') settings.push(value);
    if (GLOBAL_WITH_VALUE.test(option)) at++;
  }
  const verb = words[at] ?? '';
  const table = (WITH_VALUE[verb]?.split(' ') ?? []).map((option) => {
    const [long = '', short] = option.split(':');
    return [long, { type: 'string' as const, ...(short && { short }) }] as const;
  });
  const args = words.slice(at + 1);
  const { values, positionals, tokens } = parseArgs({
    args,
    options: Object.fromEntries(table),
    strict: false,
    tokens: true,
  });
  for (const token of tokens)
    if (token.kind === 'option' && token.name === 'config' && token.value) settings.push(token.value);
  const end = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? args.length;
  const beforePaths = tokens.filter(({ kind, index }) => kind === 'positional' && index < end).length;
  const globals = words.slice(0, at);
  return { program, globals, cwd, verb, options: values, operands: positionals, beforePaths, settings };
}

export function isGit([program = '']: readonly string[]): boolean {
  return toolName(program) === 'git';
}

/** The last part of an address, which git takes for the folder of a clone. */
export function repositoryName(url: Text): Text {
  return (
    url
      .replace(/[?#].*/s, '')
      .replace(/\/*(?:\.git)?\/*$/, '')
      .replace(/.*[/:@]/s, '') || 'repository'
  );
}

/** The refs of `remote` that a command with `TAKES_REVISION` may name. */
export function revisionsOf({ verb, operands, beforePaths }: GitCommand, remote: Text): Text[] {
  const named = operands.slice(0, verb === 'cherry-pick' ? beforePaths : Math.min(1, beforePaths));
  return named
    .map((word) => word.replace(/[~^].*/s, '').replace(/^(?:refs\/)?remotes\//, ''))
    .filter((word) => !/^(?:\w*HEAD|-|\..*|)$|[@*:]/.test(word))
    .map((word) => shortRef(word.startsWith(`${remote}/`) ? word.slice(remote.length + 1) : word));
}

export function shortRef(ref: Text): Text {
  return ref.replace(/^(?:refs\/)?(?:heads|tags)\//, '');
}

export function recursesIntoSubmodules({ options }: GitCommand): boolean {
  const value = options.recursive ?? options['recurse-submodules'];
  return value !== undefined && value !== 'no';
}
