import type { Populated } from '../content/fetch-content.js';
import { redact } from '../support/credentials.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import type { CheckAnswer } from '../toolchain/checks/check-answers.js';
import type { ContentAnswer } from './hand-off.js';
import type { Plan, PlannedContent } from './plan.js';
import type { Published } from './publish.js';

/** A plan goes into the cache. */
const MAY_HAVE_LOGIN = /;(?:HTTP_HEADER|(?:HTTP|SVN)_(?:USERNAME|PASSWORD)|GIT_CONFIG);/;

/** Undefined when the resolve has done more than fill source folders of the build folder. */
export function planOf(buildDir: string, published: Published, checks: CheckAnswer[]): Plan | undefined {
  const { handOff: all, searched, placed } = published;
  const { contents: answers, ...handOff } = all;
  const contents = answers.flatMap((answer, index) => plannedContent(answer, placed[index]) ?? []);
  if (contents.length < answers.length || handOff.downloads.length > 0 || handOff.fallbacks) return undefined;
  return {
    buildDir,
    handOff,
    contents,
    searched: [...searched.times].map(([path, time]) => [path, time ?? null]),
    checks,
  };
}

function plannedContent(
  { signature, ...answer }: ContentAnswer,
  placed: (Populated & { mayLink: boolean }) | undefined,
): PlannedContent | undefined {
  if (!placed || answer.action !== 'ready' || answer.earlyDetails !== undefined) return undefined;
  const { call, plan, delivery, placeAhead, mayLink } = placed;
  if (hashOfBytes(call) !== signature || MAY_HAVE_LOGIN.test(call) || redact(call) !== call) return undefined;
  if (plan.kind === 'local') return { ...answer, call };
  const isCopied = plan.kind === 'fetch' && plan.order.pinnable && delivery && placeAhead;
  return isCopied
    ? { ...answer, call, copy: { id: delivery.tree.id, timestamps: plan.timestamps, mayLink } }
    : undefined;
}
