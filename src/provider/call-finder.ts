import { GO_BETWEENS } from '../content/request-site.js';
import { splitList } from '../language/lists.js';
import type { Call } from '../language/syntax/tree.js';
import { readBytes } from '../toolchain/stand-in/work-folder.js';

/** The commands that make each kind of request. */
const COMMANDS = {
  find: 'find_package|find_dependency',
  declare: 'FetchContent_Declare|CPM\\w+Package',
  want: 'FetchContent_MakeAvailable|FetchContent_Populate|CPM\\w+Package',
  external: 'ExternalProject_Add',
  download: 'file(?=\\s*\\(\\s*"?DOWNLOAD)',
};

const PROVIDER_FILE = /\/providers\/internal\/[\w-]+\.cmake(?::\d+:EVAL)*$/;

/** Real CMake tells the files that led to a request, and no lines. This looks for the call in the last of them. */
export class CallFinder {
  private readonly texts = new Map<string, string>();

  /** `files` is a list, outermost first. All is in bytes. */
  stackOf(kind: keyof typeof COMMANDS, name: string, files: string): Call[] {
    const paths = splitList(files).filter((file) => !PROVIDER_FILE.test(file));
    const site = paths.findLast((file) => !GO_BETWEENS.test(file));
    const command = kind === 'find' ? 'find_package' : kind;
    return paths.map((file, index) => ({
      kind: 'call',
      name: index === paths.length - 1 ? command : 'include',
      args: [],
      file,
      line: file === site ? this.lineOf(COMMANDS[kind], name, file) : 1,
    }));
  }

  /** The call that spells the name, else any that does, else one with a variable in its place. */
  private lineOf(commands: string, name: string, file: string): number {
    const text = this.texts.get(file) ?? readBytes(file) ?? '';
    this.texts.set(file, text);
    const word = name && `(?<![\\w-])${name.replace(/\W/g, '\\$&')}(?![\\w-])`;
    const forms = [
      `(?:${commands})\\s*\\([^)]*?${word}`,
      `\\w+\\s*\\([^)\\n]*?${word}`,
      `(?:${commands})\\s*\\([^)]*\\$`,
    ];
    for (const form of forms) {
      const at = text.search(new RegExp(`^[ \\t]*${form}`, 'im'));
      if (at >= 0) return text.slice(0, at).split('\n').length;
    }
    return 1;
  }
}
