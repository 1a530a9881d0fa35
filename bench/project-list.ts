import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import * as v from 'valibot';

export interface Project {
  name: string;
  /** An absolute path. All of it is copied. */
  folder: string;
  /** Where in the folder the top `CMakeLists.txt` is. */
  subdir: string;
  /** CMake's options. */
  args: string[];
  /** Unlike options, these also reach a CMake that the project starts itself. */
  env: Record<string, string>;
}

const ProjectList = v.array(
  v.strictObject({
    name: v.string(),
    folder: v.string(),
    subdir: v.optional(v.string(), '.'),
    args: v.optional(v.array(v.string()), []),
    env: v.optional(v.record(v.string(), v.string()), {}),
  }),
);

/** Reads `[{ "name": …, "folder": …, "subdir": …, "args": […], "env": {…} }]`. Folders are relative to the file. */
export function readProjectList(file: string): Project[] {
  const list = v.safeParse(ProjectList, JSON.parse(readFileSync(file, 'utf8')));
  if (!list.success) throw new Error(`${file} is not a list of projects:\n${v.summarize(list.issues)}`);
  return list.output.map((project) => ({ ...project, folder: resolve(dirname(file), project.folder) }));
}

export function projectIn(folder: string): Project {
  return { name: basename(folder), folder, subdir: '.', args: [], env: {} };
}
