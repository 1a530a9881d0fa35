import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Populated } from '../content/fetch-content.js';
import { toText } from '../language/bytes.js';
import { placeCopy } from '../store/place-copy.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import type { Problem } from '../support/problem.js';
import { type ContentAnswer, copiesFolder, hashOfInput } from './hand-off.js';
import type { Run } from './run.js';

/** Gives a population its source folder, where that may be done now, and returns the answer for the provider. */
export function placeContent(
  populated: Populated & { mayLink?: boolean },
  { configuration, earlier }: Run,
  problems: Problem[],
): ContentAnswer {
  const { plan, delivery, signature, mayLink } = populated;
  const { buildDir } = configuration;
  const name = toText(populated.name);
  const sourceDir = toText(populated.sourceDir);
  const before = earlier?.contents.find((content) => content.sourceDir === sourceDir);
  const answer = { name, signature, sourceDir, inputs: [] };
  if (plan.kind === 'cmake') return { ...answer, action: 'cmake' };
  if (plan.kind !== 'local' && !delivery) return { ...answer, action: 'disconnected', tree: before?.tree };
  const isPlaced = before?.action === 'ready' && before.tree === delivery?.tree.id;
  if (delivery && !populated.placeAhead && !isPlaced) return { ...answer, action: 'wait', tree: before?.tree };
  if (populated.placeAhead || !delivery) removeCMakeRecords(name, toText(populated.subbuildDir), buildDir);
  if (plan.kind !== 'fetch' || !delivery) return { ...answer, action: 'ready' };
  if (populated.placeAhead) {
    const recordDir = copiesFolder(buildDir);
    const { timestamps } = plan;
    const aside = placeCopy(delivery.tree, sourceDir, { timestamps, recordDir, mayLink });
    if (aside !== undefined) problems.push(movedAside(sourceDir, aside));
  }
  return {
    ...answer,
    action: 'ready',
    tree: delivery.tree.id,
    inputs: plan.inputs.map((path) => ({ path, sha256: hashOfInput(path) })),
    generated: plan.order.patch?.files.flatMap(({ path, generated }) =>
      generated ? [{ path, sha256: generated }] : [],
    ),
    earlyDetails: populated.earlyDetails && hashOfBytes(populated.earlyDetails),
  };
}

export function movedAside(path: string, aside: string): Problem {
  return {
    code: 'edits-moved',
    severity: 'warning',
    message: `${path} was edited, or was not put there by tsdeps. It has been moved to ${aside}.`,
    hint: 'Take what you need from it, and delete it.',
  };
}

/**
 * CMake's stamps would tell a later run without the provider that the folder still holds what CMake put there. And the
 * provider takes their return as a sign that CMake has replaced the copy.
 */
function removeCMakeRecords(name: string, subbuildDir: string, buildDir: string): void {
  if (/[/\\]|^\.*$/.test(name)) return;
  const records = [
    join(subbuildDir, 'CMakeCache.txt'),
    join(subbuildDir, `${name}-populate-prefix/src/${name}-populate-stamp`),
    join(buildDir, 'CMakeFiles/fc-stamp', name),
  ];
  for (const path of records) rmSync(path, { recursive: true, force: true });
}
