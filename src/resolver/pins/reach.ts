import { requestSite } from '../../content/request-site.js';
import { lowerCase, toBytes, toText } from '../../language/bytes.js';
import type { Interpreter } from '../../language/interpreter.js';
import { isWithin } from '../../language/paths.js';
import type { Call } from '../../language/syntax/tree.js';
import type { LockEntry } from '../../lock/lockfile.js';
import { sameSource } from '../../lock/same-source.js';
import type { ProjectEvaluation } from '../evaluate-rounds.js';
import type { Run } from '../run.js';
import type { Package } from '../types.js';
import { filesOf, ownerOfLabel, ProjectText, TOP_FILE } from './project-text.js';
import { type SpellingCall, spellingOf } from './spelling.js';
import { callsThatFit, spell } from './still-declared.js';
import { wordsOf, wordsOfEntry } from './words.js';

/** The pins that one configuration uses, and the files that it was read from. */
export interface Reach {
  entries: LockEntry[];
  text: ProjectText;
  /** Absent where there was no evaluation. */
  packages?: readonly Package[];
}

interface Use {
  entry: LockEntry;
  /** The call stacks that asked for it, the declaration in force first. */
  stacks: Call[][];
}

/** The lock's entries for an evaluation, with their notes. */
export function reachOf(run: Run, evaluation: ProjectEvaluation, packages: readonly Package[]): Reach {
  const text = textOf(run, evaluation);
  const uses = [...usesOf(evaluation), ...(evaluation.fallback?.pins() ?? []).map((entry) => ({ entry, stacks: [] }))];
  const askers = new Map<string, (string | undefined)[]>();
  for (const use of uses) {
    askers.set(use.entry.name, [...(askers.get(use.entry.name) ?? []), ...askersOf(use, packages, text)]);
  }
  const entries = uses.map((use): LockEntry => {
    const { name, pin } = use.entry;
    const known = run.lock?.find((old) => old.name === name && sameSource(pin, old.pin));
    const isPinned = (asker: string | undefined) => asker !== undefined && askers.has(asker);
    return {
      ...use.entry,
      ...spellingNotes(use, known, text, evaluation.cm),
      indirect: askers.get(name)?.every(isPinned) || undefined,
      dependencies: [...askers].filter(([other, by]) => other !== name && by.includes(name)).map(([other]) => other),
    };
  });
  return { entries, text, packages };
}

export function usesOf({ content: { contents, populated, downloads } }: ProjectEvaluation): Use[] {
  return [
    ...populated.flatMap(({ name, plan, delivery }) =>
      plan.kind === 'fetch' && plan.order.pinnable && delivery
        ? [{ entry: delivery.entry, stacks: contents.get(lowerCase(name))?.stacks ?? [] }]
        : [],
    ),
    ...downloads.flatMap(({ order, delivery, stack }) =>
      order.pinnable ? [{ entry: delivery.entry, stacks: [stack] }] : [],
    ),
  ];
}

function textOf({ configuration }: Run, { cm, content }: ProjectEvaluation): ProjectText {
  const modules = toBytes(configuration.cmake.root);
  return new ProjectText({
    projectDir: toBytes(configuration.sourceDir),
    buildDir: toBytes(configuration.buildDir),
    folders: new Map(
      [...content.contents].flatMap(([name, { sourceDir }]) => (sourceDir ? [[toText(name), sourceDir]] : [])),
    ),
    loaded: [...cm.loadedFiles].filter((path) => !isWithin(path, modules)),
    read: (path) => cm.host.fs.read(path),
    list: (path) => cm.host.fs.list(path),
    parseCache: cm.parseCache,
  });
}

/** The names of those that asked for it, with `undefined` for the project. */
function askersOf({ entry, stacks }: Use, packages: readonly Package[], text: ProjectText): (string | undefined)[] {
  const inGraph = packages
    .filter(({ dependencies }) => dependencies.some((name) => name.toLowerCase() === entry.name.toLowerCase()))
    .map(({ name, status }) => (status === 'fetched' ? name.toLowerCase() : name));
  const directoryOf = (stack: Call[]) =>
    stack.findLast(({ file }) => file.endsWith(`/${TOP_FILE}`)) ?? requestSite(stack);
  const askers = [...inGraph, ...stacks.map((stack) => text.ownerOf(directoryOf(stack)?.file ?? ''))];
  return askers.length > 0 ? askers : [undefined];
}

function spellingNotes(
  { entry, stacks: [declaration = []] }: Use,
  known: LockEntry | undefined,
  text: ProjectText,
  cm: Interpreter,
): Pick<LockEntry, 'declaredIn' | 'given'> {
  const earlier = known ? filesOf(known) : [];
  const owners = declaration.map(({ file }) => text.ownerOf(file));
  const { calls, variables } = spellingOf(entry, text.callsFor(entry, earlier, owners), text);
  const words = [...wordsOfEntry(entry)];
  const fitting = callsThatFit(entry, [], calls);
  const isOutOfSight = (owner: string | undefined) => owner !== undefined && !text.has(owner);
  const files = new Set([
    ...tellingCalls(entry, fitting).flatMap(({ file }) => text.labelOf(file) ?? []),
    ...earlier.filter((label) => isOutOfSight(ownerOfLabel(label))),
  ]);
  const configured = wordsOf([...variables].map((variable) => toText(configuredValue(variable, cm) ?? '')));
  // What a program printed differs between machines, and so may all that was made from it.
  const isOpen = calls.some(
    ({ name, args }) => name === 'execute_process' && args.some((arg) => variables.has(arg.text)),
  );
  const own = fitting.filter(({ file }) => !text.isOfMachine(file));
  const isGiven = (word: string) => (isOpen || configured.has(word) || spell(fitting, word)) && !spell(own, word);
  return {
    declaredIn: [...files].some((file) => file !== TOP_FILE) ? [...files] : undefined,
    // A build folder's cache may hold what the project once spelled, so only a new pin is asked.
    given: known ? known.given : words.filter(isGiven),
  };
}

/** The declarations that name the entry or spell a part of it, and the calls that spell what those leave open. */
function tellingCalls(entry: LockEntry, calls: readonly SpellingCall[]): SpellingCall[] {
  const words = [...wordsOfEntry(entry), ...wordsOf([entry.name])];
  const declarations = calls.filter((call) => call.isDeclaration && words.some((word) => call.words.has(word)));
  const open = words.filter((word) => !spell(declarations, word));
  return [...declarations, ...calls.filter((call) => open.some((word) => call.words.has(word)))];
}

/** A variable's value, if it comes from outside the project's files. */
function configuredValue(variable: string, cm: Interpreter): string | undefined {
  if (variable.startsWith('ENV{')) return cm.env.get(variable.slice('ENV{'.length, -1));
  if (/^CMAKE_(?:PROJECT_|MATCH_|.*_DIR$)/.test(variable)) return undefined;
  if (variable.startsWith('CMAKE_')) return cm.get(variable);
  const cached = cm.cache.entries.get(variable);
  return cached?.type === 'INTERNAL' || cached?.type === 'STATIC' ? undefined : cached?.value;
}
