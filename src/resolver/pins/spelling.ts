import { toText } from '../../language/bytes.js';
import type { LockEntry } from '../../lock/lockfile.js';
import { withoutCredentials } from '../../support/credentials.js';
import { type Passage, passagesOf, readsFile } from './data-files.js';
import type { ProjectText, WrittenCall } from './project-text.js';
import { wordsOf } from './words.js';

/** The calls that may have a part in the source of one name, on any platform and with any options. */
export interface Spelling {
  calls: SpellingCall[];
  /** What the files that they read say of the name, each passage in the form of a call. */
  data: (SpellingCall & Passage)[];
  /** The variables that they refer to. One from the environment is `ENV{NAME}`. */
  variables: Set<string>;
}

export interface SpellingCall extends WrittenCall {
  /** What its arguments say in so many words. */
  words: Set<string>;
  /** Those of them that are plainly part of an address or a ref. */
  sourceWords: Set<string>;
  /** It declares one source, whereas a variable or a project's own function may be given several. */
  isDeclaration: boolean;
}

const DECLARES = /^(?:fetchcontent_(?:declare|populate)|cpm(?:add|find|declare)package)$/;
const COMPUTES = /^(?:list|string|math|cmake_path|get_filename_component|execute_process)$/;
const ASSIGNS = /^(?:set|foreach)$/;
/** Commands that often name a dependency, and never its source. */
const ONLY_USES = new RegExp(
  `^(?:${[
    'add_(?:library|executable|subdirectory|dependencies|test|custom_\\w+)|target_\\w+|link_libraries',
    '[gs]et_\\w*propert\\w+|find_(?:package|dependency|library|path)|fetchcontent_\\w+',
    'include(?:_directories)?|install|export|message|project|option|function|macro',
  ].join('|')})$`,
);
const REFERENCE = /\$(ENV|CACHE)?\{([^${}]*)\}/g;
const KEYWORD = /^[A-Z]+(?:_[A-Z]+|_MD5)*$/;

/** Starts from the calls that name an entry, and follows their variables back to every call that sets them. */
export function spellingOf(entry: LockEntry, written: readonly WrittenCall[], files: ProjectText): Spelling {
  const namesIt = namePattern(entry.name);
  const found = new Set(written.filter((call) => mayDeclare(call, entry, namesIt)));
  const setters = written.filter((call) => ASSIGNS.test(call.name) || COMPUTES.test(call.name) || readsFile(call));
  const variables = new Set<string>();
  for (const call of found) {
    for (const variable of call.args.flatMap(({ text }) => referencesIn(text))) {
      if (variables.has(variable)) continue;
      variables.add(variable);
      if (variable.startsWith('CMAKE_')) continue;
      for (const setter of [...settersOf(variable, setters, namesIt), ...settersByName(variable, written)])
        found.add(setter);
    }
  }
  const data = passagesOf([...found], namesIt, files).map((passage) => ({
    ...describe({ kind: 'call', name: 'data', args: [], file: passage.file, line: 1, isGuarded: true }),
    ...passage,
    words: wordsOf([passage.text]),
  }));
  return { calls: [...found].map(describe), data, variables };
}

function namePattern(name: string): RegExp {
  return new RegExp(`(?<![a-z\\d])${name.replace(/[^a-z\d]+/gi, '[^a-z\\d]+')}(?![a-z\\d])`, 'i');
}

function mayDeclare(call: WrittenCall, { name, pin }: LockEntry, namesIt: RegExp): boolean {
  const texts = literalArguments(call);
  if (call.name === 'file') return pin.type === 'file' && texts[0] === 'DOWNLOAD';
  if (DECLARES.test(call.name)) {
    const declared = texts[texts.indexOf('NAME') + 1] ?? '';
    // CPM also takes the name from an address.
    if (/^[\w.+-]+$/.test(declared) && !KEYWORD.test(declared)) return declared.toLowerCase() === name.toLowerCase();
    if (declared.includes('$')) return true;
  } else if (ONLY_USES.test(call.name)) return false;
  return texts.some((text) => namesIt.test(withoutReferences(text)));
}

/** A name with a reference in it, as in `${${name}_TAG}`, has a `*` in that place. */
function referencesIn(text: string): string[] {
  const names = [...text.matchAll(REFERENCE)].map(([, kind, name = '']) => (kind === 'ENV' ? `ENV{${name}}` : name));
  return names.length > 0 ? [...names, ...referencesIn(text.replace(REFERENCE, '*'))] : [];
}

function settersOf(variable: string, setters: readonly WrittenCall[], namesIt: RegExp): WrittenCall[] {
  const pattern = new RegExp(`^${variable.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
  const targetsOf = ({ name, args }: WrittenCall) => (ASSIGNS.test(name) ? args.slice(0, 1) : args.slice(1));
  const all = setters.filter((call) => targetsOf(call).some(({ text }) => pattern.test(text)));
  const own = all.filter((call) => targetsOf(call).some(({ text }) => namesIt.test(text)));
  return variable.includes('*') && own.length > 0 ? own : all;
}

/** The project's own functions that are given the variable's name, and their calls that set such a result. */
function settersByName(variable: string, written: readonly WrittenCall[]): WrittenCall[] {
  const callers = written.filter(({ args }) => args.some(({ text }) => text === variable));
  const setsResult = ({ name, args }: WrittenCall) => name === 'set' && /^\$\{\w+\}$/.test(args[0]?.text ?? '');
  return callers.flatMap((caller) => {
    const setters = written.filter((call) => call.within === caller.name && setsResult(call));
    return setters.length > 0 ? [caller, ...setters] : [];
  });
}

function describe(call: WrittenCall): SpellingCall {
  const texts = literalArguments(call);
  const wordsIn = (chosen: string[]) =>
    wordsOf(chosen.filter((text) => !KEYWORD.test(text)).map((text) => withoutCredentials(withoutReferences(text))));
  const isSource = (text: string, index: number) => /^(?!file)\w+:\/\//.test(text) || texts[index - 1] === 'GIT_TAG';
  return {
    ...call,
    words: wordsIn(texts),
    sourceWords: wordsIn(texts.filter(isSource)),
    isDeclaration: DECLARES.test(call.name) || (call.name === 'file' && !readsFile(call)),
  };
}

/** Without the name of the variable that is set, its help text, and what only `find_package` gets. */
function literalArguments({ name, args }: WrittenCall): string[] {
  const texts = args.slice(ASSIGNS.test(name) ? 1 : 0).map(({ text }) => toText(text));
  const end = texts.findIndex((text) => text === 'CACHE' || text === 'FIND_PACKAGE_ARGS');
  return end < 0 ? texts : texts.slice(0, end);
}

function withoutReferences(text: string): string {
  const rest = text.replace(REFERENCE, ' ');
  return rest === text ? text : withoutReferences(rest);
}
