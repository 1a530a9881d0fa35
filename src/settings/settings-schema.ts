import * as v from 'valibot';
import { sourceSettings } from './source-settings.js';

const text = v.pipe(v.string(), v.nonEmpty('It must not be empty'));

/** The schema of `tsdeps.json` and of the user's settings file. scripts/build.js makes the JSON Schema from it. */
export const settingsSchema = v.strictObject({
  $schema: v.optional(v.string()),
  ...sourceSettings,
  patches: v.optional(
    v.pipe(
      v.record(text, v.array(v.pipe(text, v.excludes('\0', 'It must be a path')))),
      v.check(
        (patches) =>
          new Set(Object.keys(patches).map((name) => name.toLowerCase())).size === Object.keys(patches).length,
        'must not have two names that differ only in case',
      ),
      v.description('For each FetchContent or CPM dependency, the patch files to apply. `tsdeps patch` writes them.'),
    ),
  ),
  unpinned: v.optional(
    v.pipe(
      v.array(text),
      v.description('Names and addresses that are left to CMake, with no pin. * stands for any text.'),
    ),
  ),
  mirrors: v.optional(
    v.pipe(v.record(text, text), v.description('For each start of an address, what to put in its place.')),
  ),
  mirrorsOnly: v.optional(
    v.pipe(v.boolean(), v.description('Never fall back to the origin of an address that has a mirror.')),
  ),
  teamCache: v.optional(
    v.strictObject({
      index: v.optional(v.pipe(text, v.description('The address of Redis, such as redis://cache.example.org:6379.'))),
      files: v.optional(v.pipe(text, v.description('The address of a folder that answers HTTP GET and PUT.'))),
      write: v.optional(v.pipe(v.boolean(), v.description('Upload what this machine fetches and builds.'))),
    }),
  ),
});

export type SettingsFile = v.InferOutput<typeof settingsSchema>;
