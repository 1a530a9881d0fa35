import type { Populated } from '../content/fetch-content.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import type { ContentAnswer } from './hand-off.js';
import type { Plan, PlannedContent } from './plan.js';
import type { Published } from './publish.js';

/** A plan goes into the cache, so it has only the options whose values cannot be secrets. */
const HARMLESS_KEYWORD = new RegExp(
  `^(?:${[
    '(?:SOURCE|BINARY|SUBBUILD)_DIR|SOURCE_SUBDIR|SYSTEM|EXCLUDE_FROM_ALL|QUIET|UPDATE_DISCONNECTED|USES_TERMINAL_\\w+',
    'URL(?:_HASH|_MD5)?|DOWNLOAD_(?:NAME|EXTRACT_TIMESTAMP|NO_EXTRACT|NO_PROGRESS)|(?:INACTIVITY_)?TIMEOUT|TLS_\\w+',
    'GIT_(?:REPOSITORY|TAG|REMOTE_NAME|SUBMODULES|SUBMODULES_RECURSE|SHALLOW|PROGRESS|REMOTE_UPDATE_STRATEGY)',
    'EXTERNALPROJECT_INTERNAL_ARGUMENT_SEPARATOR|__DIRECT_POPULATION|ON|OFF|TRUE|FALSE|YES|NO',
  ].join('|')})$`,
);

/** Undefined when the resolve has done more than fill source folders of the build folder. */
export function planOf(buildDir: string, published: Published): Plan | undefined {
  const { handOff: all, searched, placed } = published;
  const { contents: answers, ...handOff } = all;
  const contents = answers.flatMap((answer, index) => plannedContent(answer, placed[index]) ?? []);
  if (contents.length < answers.length || handOff.downloads.length > 0 || handOff.fallbacks) return undefined;
  return {
    buildDir,
    handOff,
    contents,
    searched: [...searched.times].map(([path, time]) => [path, time ?? null]),
  };
}

function plannedContent(
  { signature, ...answer }: ContentAnswer,
  placed: (Populated & { mayLink: boolean }) | undefined,
): PlannedContent | undefined {
  if (!placed || answer.action !== 'ready' || answer.earlyDetails !== undefined) return undefined;
  const { call, plan, delivery, placeAhead, mayLink } = placed;
  if (hashOfBytes(call) !== signature || !call.split(';').every(isHarmless)) return undefined;
  if (plan.kind === 'local') return { ...answer, call };
  const isCopied = plan.kind === 'fetch' && plan.order.pinnable && delivery && placeAhead;
  return isCopied
    ? { ...answer, call, copy: { id: delivery.tree.id, timestamps: plan.timestamps, mayLink } }
    : undefined;
}

/** An address may have a login or a token. */
function isHarmless(word: string): boolean {
  return /^[A-Z_][A-Z_5]*$/.test(word) ? HARMLESS_KEYWORD.test(word) : !/(?<!^git)@|\?/.test(word);
}
