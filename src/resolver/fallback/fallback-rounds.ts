import type { Population } from '../../content/population.js';
import type { Platform } from '../../toolchain/project/platform.js';
import type { Round } from '../evaluate.js';
import type { FallbackRound } from '../evaluate-rounds.js';
import { loadProviderScript } from '../load-provider-script.js';
import type { Run } from '../run.js';
import { ContentFallback } from './content-fallback.js';
import { describeFallbacks } from './describe-fallbacks.js';
import { Ledger, type Subject } from './ledger.js';
import { PackageFallback } from './package-fallback.js';
import type { PackagePlan } from './package-plan.js';
import { placeFallbacks } from './place-fallbacks.js';
import { withDependencies } from './provision.js';

/** Gives each round of an evaluation the plan's packages and the providers' answers. */
export function fallbackRounds(run: Run, plan: PackagePlan, subject?: Subject) {
  const content = new ContentFallback(run);
  return ({ cm, finder, needs }: Round, platform?: Platform): FallbackRound & { ledger: Ledger } => {
    loadProviderScript('fallback-request', cm);
    const ledger = new Ledger(cm, plan, needs, platform, subject);
    new PackageFallback(ledger, finder.requests);
    return {
      ledger,
      steer: (population: Population) => content.steer(population, ledger),
      pins: () => withDependencies(ledger.served).flatMap(({ pins }) => pins),
      place: (problems) => placeFallbacks(ledger, problems),
      describe: (packages) => describeFallbacks(packages, ledger),
    };
  };
}
