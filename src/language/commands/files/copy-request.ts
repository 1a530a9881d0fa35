import { CommandError } from '../../errors.js';
import { strayArgument } from '../../keywords.js';
import { compileRegex } from '../../regex/compile-regex.js';
import { modeOf } from './permissions.js';
import { wildcardSource } from './wildcard.js';

/** What `file(COPY)` or `file(INSTALL)` is asked to do. */
export interface CopyRequest {
  /** The values of each keyword that was given. `FILES` has those before the first keyword too. */
  options: Map<string, string[]>;
  /** A mode of 0 means that none was given. */
  rules: { regex: RegExp; exclude: boolean; mode: number }[];
  fileMode: number;
  folderMode: number;
  keepsModes: boolean;
}

/** The most values that each keyword takes. */
// biome-ignore format: a table
const COPY_KEYWORDS: Record<string, number> = {
  FILES: Infinity, DESTINATION: 1, FILES_FROM_DIR: 1, FILES_MATCHING: 0, FOLLOW_SYMLINK_CHAIN: 0,
  FILE_PERMISSIONS: Infinity, DIRECTORY_PERMISSIONS: Infinity, USE_SOURCE_PERMISSIONS: 0, NO_SOURCE_PERMISSIONS: 0,
  PATTERN: 1, REGEX: 1, EXCLUDE: 0, PERMISSIONS: Infinity,
};
// biome-ignore format: a table
const INSTALL_KEYWORDS: Record<string, number> = {
  ...COPY_KEYWORDS,
  TYPE: 1, RENAME: 1, OPTIONAL: 0, DIR_PERMISSIONS: Infinity, MESSAGE_ALWAYS: 0, MESSAGE_LAZY: 0, MESSAGE_NEVER: 0,
};

export function parseCopyRequest(args: readonly string[], install: boolean): CopyRequest {
  const request: CopyRequest = { options: new Map(), rules: [], fileMode: 0, folderMode: 0, keepsModes: !install };
  for (const [keyword, values] of clausesOf(args, install ? INSTALL_KEYWORDS : COPY_KEYWORDS)) {
    if (applyToRules(keyword, values, request)) continue;
    if (request.rules.length > 0 && keyword !== 'FOLLOW_SYMLINK_CHAIN') {
      throw new CommandError(`${keyword} must come before PATTERN and REGEX`);
    }
    if (keyword === 'EXCLUDE' || (keyword === 'PERMISSIONS' && !install)) {
      throw new CommandError(`${keyword} must follow a PATTERN or REGEX`);
    }
    if (keyword.endsWith('SOURCE_PERMISSIONS')) request.keepsModes = keyword.startsWith('USE');
    else if (keyword.endsWith('PERMISSIONS'))
      request[keyword.startsWith('DIR') ? 'folderMode' : 'fileMode'] |= modeOf(values);
    else request.options.set(keyword, [...(request.options.get(keyword) ?? []), ...values]);
  }
  return request;
}

function clausesOf(args: readonly string[], keywords: Record<string, number>): [string, string[]][] {
  let clause: [string, string[]] = ['FILES', []];
  const clauses = [clause];
  for (const arg of args) {
    if (Object.hasOwn(keywords, arg)) {
      clause = [arg, []];
      clauses.push(clause);
    } else if (clause[1].push(arg) > (keywords[clause[0]] ?? 0)) {
      throw strayArgument(arg);
    }
  }
  return clauses;
}

/** Whether the clause makes a rule, or belongs to the last one. */
function applyToRules(keyword: string, values: string[], { rules }: CopyRequest): boolean {
  const rule = rules.at(-1);
  if (keyword === 'PATTERN' || keyword === 'REGEX') {
    for (const value of values) {
      const regex = keyword === 'REGEX' ? compileRegex(value) : new RegExp(`/${wildcardSource(value)}$`);
      rules.push({ regex, exclude: false, mode: 0 });
    }
  } else if (rule && keyword === 'EXCLUDE') rule.exclude = true;
  else if (rule && keyword === 'PERMISSIONS') rule.mode |= modeOf(values);
  else return false;
  return true;
}
