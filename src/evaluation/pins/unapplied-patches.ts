import type { LockEntry } from '../../lock/index.js';
import { savedPins } from '../../lock/patch-hash.js';
import { savedPatches } from '../../settings/saved-patches.js';
import { isExempt } from '../../settings/unpinned.js';
import type { Content } from '../../sources/fetch-content.js';
import type { Bytes } from '../../support/bytes.js';
import { lowerCase, toBytes, toText } from '../../support/bytes.js';
import type { Problem } from '../../support/problem.js';
import type { Session } from '../session.js';
import { isPackage } from './is-package.js';

/** What one configuration used. */
interface Usage {
  entries: readonly LockEntry[];
  contents: ReadonlyMap<Bytes, Content>;
  /** The dependencies that got their saved patches, including local folders, which have no lock entry. */
  patched: readonly string[];
}

const DROP = 'remove it from "patches" in tsdeps.json';

/** A warning for each item of "patches" in tsdeps.json that this configuration goes without. */
export function unappliedPatches(session: Session, usage: Usage): Problem[] {
  if (session.nested) return [];
  return savedPatches(session.settings, session.configuration.sourceDir).flatMap(({ name, listed }) => {
    const [cause, hint] = whyUnapplied(name.toLowerCase(), session, usage) ?? [];
    const message = `${listed.join(', ')} is not applied to ${name}: ${cause}.`;
    return hint ? { code: 'patch-not-applied', severity: 'warning' as const, message, hint } : [];
  });
}

function whyUnapplied(name: string, session: Session, usage: Usage): [cause: string, hint: string] | undefined {
  const { settings, configuration, lock = [] } = session;
  const isNamed = (entry: LockEntry) => entry.name.toLowerCase() === name;
  const unpatched = usage.entries.find((entry) => isNamed(entry) && savedPins(entry).length === 0);
  if (unpatched?.via) {
    const what = unpatched.via === 'git' ? "a script's own git command" : 'ExternalProject_Add';
    return [`it comes from ${what}`, `Apply the file there, as with a PATCH_COMMAND, and ${DROP}.`];
  }
  if (unpatched && isPackage(unpatched, { settings, sourceDir: configuration.sourceDir }))
    return ['it is built for find_package', `List the file in "patches" of its entry in "packages" instead.`];
  if (unpatched?.pin.type === 'file')
    return ['it is a single file that is not unpacked', `Apply the file with a PATCH_COMMAND, and ${DROP}.`];
  if (unpatched)
    return ['a package that is built on its own fetches it', 'Remove "buildOnce" from that package, or patch it.'];
  if (usage.patched.includes(name)) return undefined;
  if (isExempt(settings, { name, addresses: [] }))
    return ['"unpinned" in tsdeps.json leaves it to CMake', `Remove it from "unpinned", or ${DROP}.`];
  const content = usage.contents.get(lowerCase(toBytes(name)));
  if (content?.sourceDir !== undefined) {
    const hint = 'Apply the patch there yourself, or remove the override. `tsdeps status` lists the overrides.';
    return [`tsdeps does not fill its source folder, ${toText(content.sourceDir)}`, hint];
  }
  // Other options or another platform may use it.
  if (!content && lock.some((entry) => isNamed(entry) && savedPins(entry).length > 0)) return undefined;
  return content
    ? ['it is not fetched here, as when an installed copy is used', `If no configuration fetches it, ${DROP}.`]
    : ['this configuration fetches nothing of that name', `Correct the name, or ${DROP}.`];
}
