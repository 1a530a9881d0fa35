// src/sources: from a declaration (FetchContent, CPM, ExternalProject or file(DOWNLOAD)) to a pinned tree in the cache.
//
//   1. population.ts, external-project.ts or file-download.ts turns a call into a `FetchRequest`.
//   2. `SourceCache` (source-cache.ts) finds its pin, gets the tree through src/fetch, and returns a `FetchedSource`.
//      Patches are applied on the way (patches/read-patch.ts).
//
// src/provider calls those for real CMake. For the interpreter, `ContentInstaller` below hooks the commands
// (fetch-content.ts), and `RoundFetches` queues what is not cached for the next round.
// pin-external.ts fetches the source of an external project ahead of its download step.
// child-processes.ts hooks execute_process: git/ pins its git commands, and visible-downloads.ts warns of the rest.
// top-project.ts says how the downloads of a nested CMake or another child process get into the lock.
// early-downloads.ts and early-processes.ts watch the part where CMake has no provider yet (before-provider.ts).
// To support a new FetchContent option, list it in step-options.ts and read it in read-source.ts.

import type { Interpreter } from '../language/index.js';
import type { Bytes } from '../support/bytes.js';
import type { PendingWork } from '../support/pending-work.js';
import { watchProcesses } from './child-processes.js';
import { type EarlyProcess, watchEarlyProcesses } from './early-processes.js';
import { type External, watchExternals } from './external-project.js';
import { type Content, FetchContent, type Populated } from './fetch-content.js';
import type { FetchedSource } from './fetch-request.js';
import { type Download, interceptDownloads } from './file-download.js';
import { keepProcessesOffline } from './offline-processes.js';
import type { PopulateContext } from './populate-context.js';
import type { Population } from './population.js';
import { RoundFetches } from './round-fetches.js';
import type { SourceCache } from './source-cache.js';
import type { ChildReport } from './top-project.js';

/** A project's FetchContent declarations, and the lock entries of what it populated. */
export interface FetchedContent {
  contents: ReadonlyMap<Bytes, Content>;
  populated: readonly { name: Bytes; fetched?: Pick<FetchedSource, 'entry'> }[];
}

/** What one round fetched. It grows during the round. */
export interface RoundContent {
  contents: ReadonlyMap<Bytes, Content>;
  populated: readonly Populated[];
  downloads: readonly Download[];
  externals: readonly External[];
  earlyProcesses: readonly EarlyProcess[];
  /** From the script's own processes. */
  reports: readonly ChildReport[];
}

/** Adds each way in which a project downloads to each round's interpreter. */
export class ContentInstaller {
  private readonly revealed = new Set<Bytes>();

  constructor(private readonly sourceCache: SourceCache) {}

  install(
    cm: Interpreter,
    context: PopulateContext,
    pending: PendingWork,
    steer?: (declared: Population) => Population,
  ): RoundContent {
    const fetches = new RoundFetches(cm, context, this.sourceCache, pending, this.revealed);
    const { contents, populated } = new FetchContent(cm, context, fetches, steer);
    if (this.sourceCache.offline) keepProcessesOffline(cm);
    return {
      contents,
      populated,
      downloads: interceptDownloads(cm, context, fetches),
      externals: watchExternals(cm, context, fetches),
      earlyProcesses: watchEarlyProcesses(cm, context),
      reports: watchProcesses(cm, context, fetches, this.sourceCache.lock),
    };
  }
}
