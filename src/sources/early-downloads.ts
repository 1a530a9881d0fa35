import type { Interpreter } from '../language/index.js';
import { absolutePath, fileName } from '../language/paths.js';
import type { Call } from '../language/syntax/tree.js';
import { isExempt } from '../settings/unpinned.js';
import { type Bytes, toText } from '../support/bytes.js';
import { isWithin } from '../support/path.js';
import { isBeforeProject } from './before-provider.js';
import { addressWrittenFor, DownloadGuard } from './download-guard.js';
import { nameOfAddress } from './not-pinned.js';
import type { PopulateContext } from './populate-context.js';
import type { RoundFetches } from './round-fetches.js';

/** How CMake treats a `file(DOWNLOAD)` before `project()` whose file is already in place. */
export interface EarlyDownload {
  /** The script looks for the file first, and uses whatever is there. */
  isGuarded: boolean;
  /** With the pinned file in place, CMake downloads nothing, and nothing else changes. */
  canServe: boolean;
}

/**
 * Before `project()` there is no provider, so tsdeps can pin a `file(DOWNLOAD)` only by putting its file there first.
 * This watches the script's `if(EXISTS)` tests, to tell whether CMake would then skip the download.
 */
export class EarlyDownloads {
  /** The `if()` calls that have looked for each path. */
  private readonly looks = new Map<Bytes, Call[]>();
  /** What the script has removed, or downloaded already. A file put there in advance would be lost. */
  private readonly changed: Bytes[] = [];

  constructor(
    private readonly cm: Interpreter,
    private readonly context: PopulateContext,
    private readonly fetches: RoundFetches,
  ) {
    cm.onLookFor = (path) => {
      const head = cm.calls.at(-1);
      if (!head || !isBeforeProject(cm) || isWithin(head.file, cm.modulesDir)) return;
      if (!this.looks.has(path)) this.hideIfDownloaded(path, head);
      this.looks.set(path, [...(this.looks.get(path) ?? []), head]);
    };
  }

  /** Takes the arguments of any other `file()` call. */
  noteFileCall([action, ...paths]: readonly Bytes[]): void {
    if ((action === 'REMOVE' || action === 'REMOVE_RECURSE') && isBeforeProject(this.cm))
      this.changed.push(...paths.map((path) => absolutePath(path, this.cm.directory.sourceDir)));
  }

  /** For the running `file(DOWNLOAD)`. Undefined after `project()`. */
  describe(destination: Bytes, { hasHash, isPinned }: Record<'hasHash' | 'isPinned', boolean>) {
    const { cm } = this;
    if (!isBeforeProject(cm)) return undefined;
    const [head, ...others] = this.looks.get(destination) ?? [];
    const guard = head && DownloadGuard.around(head, destination, cm);
    const lasts = !this.changed.some((path) => isWithin(destination, path));
    this.changed.push(destination);
    if (!guard) return { isGuarded: false, canServe: lasts && hasHash && !this.fetches.wasFoundAbsent(destination) };
    const makesFolder = [...cm.absentPaths].some((path) => path !== destination && isWithin(destination, path));
    // A process that did not run here may decide the address.
    const isSure = !cm.diagnostics.withheldProcess || hasHash || isPinned || cm.calls.at(-1)?.args[1]?.isLiteral;
    const canServe = lasts && others.length === 0 && !makesFolder && Boolean(isSure) && guard.losesNothing();
    return { isGuarded: lasts, canServe };
  }

  /** Hides the file of an earlier download. Otherwise the script skips the download, and no pin is checked. */
  private hideIfDownloaded(path: Bytes, head: Call): void {
    const { cm, context, fetches } = this;
    if (cm.host.fs.stat(path)?.kind !== 'file' || this.changed.includes(path)) return;
    const address = addressWrittenFor(path, head, cm);
    if (address === undefined) return;
    const name = nameOfAddress(toText(address || fileName(path)));
    if (isExempt(context.settings, { name, addresses: [toText(address)] })) return;
    // Any other file is part of the project, as is one that the script has just written.
    const isDownloaded =
      fetches.pinsFile(name) || (fetches.isInBuildFolder(path) && !isWithin(context.projectDir, context.buildDir));
    if (isDownloaded && cm.host.expose([path])[0] === path) fetches.hide(path);
  }
}
