// The source folder of a checkout or an unpacked archive.
import { existsSync } from 'node:fs';
import type { CopyPatch } from '../content/order.js';
import type { Fetched } from '../content/population.js';
import { toText } from '../language/bytes.js';
import { addressOf } from '../lock/describe-source.js';
import { readRecord, recordFileOf, UNFINISHED, writeRecord } from '../store/copy-record.js';
import { patchCopy } from '../store/patch-copy.js';
import { type PlaceOptions, placeCopy } from '../store/place-copy.js';
import { sha256Of } from '../store/place-file.js';
import type { Problem } from '../support/problem.js';
import { hasUnpacked, removeStamps, stampsOf } from './cmake-stamps.js';
import { copiesFolder, earlierAnswer } from './hand-off.js';
import { movedAside } from './moved-aside.js';
import { placeDownloads } from './place-lone-file.js';
import type { Run } from './run.js';
import { runCopyPatch } from './run-copy-patch.js';

export function placeFolder(fetched: Fetched, run: Run, problems: Problem[]): void {
  const { plan, delivery } = fetched;
  const sourceDir = toText(fetched.sourceDir);
  const { outcome, aside } = placeCopy(delivery.tree, sourceDir, placeOptionsOf(fetched, run));
  if (aside !== undefined) problems.push(movedAside(sourceDir, aside));
  // CMake's update step copes with any commit of its repository, and keeps the edits.
  if (outcome === 'replaced') removeStamps(fetched, run.configuration.buildDir);
  if (plan.order.download !== undefined) placeDownloads(fetched, [plan.download], run, problems);
}

/** Places the folder, and runs the commands there if CMake would. */
export async function patchFolder(fetched: Fetched, patch: CopyPatch, run: Run, problems: Problem[]): Promise<void> {
  const sourceDir = toText(fetched.sourceDir);
  const place = () => placeFolder(fetched, run, problems);
  const record = patch.startsOver ? readRecord(sourceDir) : undefined;
  if (record?.patch !== undefined) writeRecord(sourceDir, { ...record, patch: UNFINISHED });
  place();
  if (!patch.runsAgain && readRecord(sourceDir)?.patch === patch.key) return;
  await patchCopy(sourceDir, { key: patch.key, run: () => runCopyPatch(fetched, patch), undo: place });
}

export function isFolderInPlace(fetched: Fetched, { configuration }: Run): boolean {
  const sourceDir = toText(fetched.sourceDir);
  const record = existsSync(sourceDir) ? readRecord(sourceDir) : undefined;
  const isSame = record?.tree === fetched.delivery.tree.id && record.patch === fetched.plan.copyPatch?.key;
  return isSame && !stampsOf(fetched, configuration.buildDir, recordFileOf(sourceDir)).areNewer;
}

function placeOptionsOf(fetched: Fetched, run: Run): PlaceOptions {
  const { plan, delivery, mayLink } = fetched;
  const { buildDir } = run.configuration;
  const { pin } = delivery.entry;
  const stamps = stampsOf(fetched, buildDir, recordFileOf(toText(fetched.sourceDir)));
  return {
    timestamps: plan.timestamps,
    recordDir: copiesFolder(buildDir),
    mayLink: mayLink && !plan.copyPatch,
    patch: plan.copyPatch?.key,
    origin: 'sha256' in pin && plan.order.pinnable ? pin.sha256 : addressOf(pin),
    commit: 'commit' in pin ? pin.commit : undefined,
    unpatched: delivery.unpatched,
    rebases: plan.rebases,
    isCMakes: stamps.areNewer,
    populatedWith: populatedWith(fetched, stamps.exist, run),
  };
}

/** What a folder with no record was filled with, in the cases in which CMake would not empty it. */
function populatedWith(fetched: Fetched, hasStamps: boolean, run: Run): PlaceOptions['populatedWith'] {
  const { plan, delivery } = fetched;
  const { pin } = delivery.entry;
  if (pin.type === 'svn') return 'nothing';
  if (!('sha256' in pin)) return hasStamps || earlierAnswer(fetched, run.earlier)?.tree ? 'a checkout' : undefined;
  const isOfPin = plan.download === undefined || sha256Of(toText(plan.download)) === pin.sha256;
  return plan.order.pinnable && isOfPin && hasUnpacked(fetched, run.configuration.buildDir)
    ? delivery.unpatched
    : undefined;
}
