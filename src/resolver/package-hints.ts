import type { CoveredPrefixes, PackageRequest } from '../find/package-request.js';
import { toText } from '../language/bytes.js';
import type { Interpreter } from '../language/interpreter.js';
import { isWithin, parentPath } from '../language/paths.js';
import type { HandOff } from './hand-off.js';
import { loadProviderScript } from './load-provider-script.js';

/** The `<Pkg>_DIR` values that the provider may give CMake, to spare it the search. They serve only the next configure. */
export class PackageHints {
  /** By the request's place in `requests`. */
  private readonly signatures = new Map<number, string>();

  /** Sums up each request with the provider's own function, so that the two sums cannot come to differ. */
  constructor(
    private readonly cm: Interpreter,
    private readonly requests: readonly PackageRequest[],
  ) {
    loadProviderScript('package-request', cm);
    const findPackage = cm.commands.get('find_package');
    cm.addCommands({
      _tsdeps_offer_package: () => void this.signatures.set(requests.length, cm.get('_tsdeps_signature') ?? ''),
      find_package: (args, _cm, call) => {
        if (args.length > 0 && !args.includes('BYPASS_PROVIDER'))
          cm.invoke('_tsdeps_find_package', ['FIND_PACKAGE', ...args]);
        return findPackage?.(args, cm, call);
      },
    });
  }

  collect(): HandOff['packages'] {
    const { dependencyProviders, project } = this.cm;
    const packages: HandOff['packages'] = [];
    let covered: CoveredPrefixes = new Map();
    for (const [index, signature] of dependencyProviders.size > 0 ? [] : this.signatures) {
      const { found, file, watched, rejected } = this.requests[index] ?? {};
      // With a hint, CMake would not list the refused candidates in <Pkg>_CONSIDERED_CONFIGS.
      if (!found || file === undefined || !watched || rejected?.length) continue;
      const withThis = new Map(covered);
      // The build folder changes while CMake runs.
      if (watched(withThis).some((path) => isWithin(path, project.top.binaryDir))) continue;
      covered = withThis;
      packages.push({ signature, dir: toText(parentPath(file)) });
    }
    return packages;
  }
}
