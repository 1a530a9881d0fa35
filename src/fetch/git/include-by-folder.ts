import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { escapeRegex } from '../../support/escape-regex.js';
import { type ConfigEntry, expandHome } from './user-config.js';

const FOLDER_CONDITION = /^includeif\.gitdir(\/i)?:(.*)\.path$/s;
const PATTERN_PART = /(?<=^|\/)\*\*(?:\/|$)|\[[!^]?\]?[^\]]*\]|\\?./gs;

/**
 * Decides each `includeIf "gitdir:…"` for a clone in `destination`. git cannot, since it clones into the cache. The other
 * conditions are about the repository itself, and are left to git.
 */
export function includeByFolder(entries: ConfigEntry[], destination: string, env: NodeJS.ProcessEnv): ConfigEntry[] {
  return entries.flatMap((entry) => {
    if (!entry.included) return entry;
    const included = includeByFolder(entry.included, destination, env);
    const [, ignoresCase, pattern] = FOLDER_CONDITION.exec(entry.key) ?? [];
    if (pattern === undefined) return { ...entry, included };
    const matcher = new RegExp(`^${asRegExp(pattern, entry.file, env)}$`, ignoresCase ? 'is' : 's');
    return matcher.test(realPath(join(destination, '.git'))) ? included : [];
  });
}

export function hasFolderCondition({ key }: ConfigEntry): boolean {
  return FOLDER_CONDITION.test(key);
}

/** By the rules under "Conditional includes" in `git help config`. */
function asRegExp(pattern: string, file: string | undefined, env: NodeJS.ProcessEnv): string {
  const glob = (text: string) => text.replace(/\/$/, '/**').replace(PATTERN_PART, translate);
  if (pattern.startsWith('~/')) return escapeRegex(realPath(expandHome('~', env))) + glob(pattern.slice(1));
  if (pattern.startsWith('./') && file) return escapeRegex(dirname(realPath(file))) + glob(pattern.slice(1));
  return glob(isAbsolute(pattern) ? pattern : `**/${pattern}`);
}

function translate(part: string): string {
  if (part === '**/') return '(?:.*/)?';
  if (part === '**') return '.*';
  if (part === '*') return '[^/]*';
  if (part === '?') return '[^/]';
  if (part.length < 3) return escapeRegex(part.slice(-1));
  const [, negation, members = ''] = /^\[([!^]?)(.*)\]$/s.exec(part) ?? [];
  // A range that runs backwards holds only its first character, where a regular expression would refuse it.
  const ranges = members.replace(/(.)(?:-(.))?/gs, (_, from: string, to = from) =>
    [from, to < from ? from : to].map(escapeRegex).join('-'),
  );
  return `(?!/)[${negation ? '^' : ''}${ranges}]`;
}

/** With forward slashes. Its last parts need not exist. */
function realPath(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realpathSync(path).replaceAll(sep, '/');
  return `${realPath(dirname(path)).replace(/\/$/, '')}/${basename(path)}`;
}
