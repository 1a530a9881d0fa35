import { isFullCommit } from '../fetch/git/git-ref.js';
import type { Interpreter } from '../language/index.js';
import { absolutePath } from '../language/paths.js';
import type { Call } from '../language/syntax/tree.js';
import { isExempt } from '../settings/unpinned.js';
import { type Bytes, type Text, toText } from '../support/bytes.js';
import { isWithin } from '../support/path.js';
import { isBeforeProvider, isInToolchainFile } from './before-provider.js';
import { addressesIn, nameOfAddress } from './not-pinned.js';
import type { PopulateContext } from './populate-context.js';
import { toolName } from './tool-name.js';
import { commandsOf, downloadsIn } from './visible-downloads.js';

/** A process before `project()`, or in the toolchain file, that downloads. No provider is loaded yet that could pin it. */
export interface EarlyProcess {
  tool: Text;
  name: Text;
  /** A hash or a full commit decides what it gets. */
  isExact: boolean;
  isInToolchainFile: boolean;
  stack: Call[];
}

const TOOL = /^(?:git|curl|wget|svn|hg|cmake)$/;
const KEYWORD = /^(?:COMMAND\w*|WORKING_DIRECTORY|TIMEOUT|ENCODING|(?:ECHO_)?(?:RESULTS?|INPUT|OUTPUT|ERROR)_\w+)$/;
const DECLARATION =
  /\b(?:(?:externalproject_add|fetchcontent_(?:declare|populate))\s*\(|file\s*\(\s*download\b)[^)]*/gi;
const EXACT = /\b(?:(?:URL|EXPECTED)_(?:HASH|MD5)\b|GIT_TAG\s+"?[a-f\d]{40})/;

/** The returned list grows during the round. */
export function watchEarlyProcesses(cm: Interpreter, { settings }: PopulateContext): EarlyProcess[] {
  const found: EarlyProcess[] = [];
  cm.commands.observe('prelude', 'execute_process', (args) => {
    if (!isBeforeProvider(cm) || cm.diagnostics.speculating || isWithin(cm.calls.at(-1)?.file ?? '', cm.modulesDir))
      return;
    const place = { isInToolchainFile: isInToolchainFile(cm), stack: [...cm.calls] };
    const at = args.indexOf('WORKING_DIRECTORY');
    const cwd = absolutePath((at >= 0 && args[at + 1]) || '', cm.workingDirectory);
    for (const [tool = '', ...words] of commandsIn(args)) {
      const clone = found.findLast((one) => one.tool === 'git');
      const setsCommit = /\b(?:checkout|reset)\b/.test(words.join(' ')) && words.some(isFullCommit);
      if (tool === 'git' && clone && setsCommit) clone.isExact = true;
      const remotes = tool === 'cmake' ? nestedIn(words, cwd, cm) : remoteOf(tool, words, cwd);
      for (const { name, addresses, isExact } of remotes) {
        if (!isExempt(settings, { name, addresses })) found.push({ tool: toText(tool), name, isExact, ...place });
      }
    }
    // Installers such as pip, and shell scripts.
    const others = commandsOf(args).filter((words) => commandsIn(['COMMAND', ...words]).length === 0);
    for (const one of others.flatMap((words) =>
      downloadsIn(words, (path) => cm.host.fs.read(absolutePath(path, cwd))),
    )) {
      const addresses = one.addresses.map(toText);
      const name = addresses[0] ? nameOfAddress(addresses[0]) : toText(one.name);
      if (!isExempt(settings, { name, addresses })) found.push({ tool: one.how, name, isExact: false, ...place });
    }
  });
  return found;
}

interface Remote {
  name: Text;
  addresses: Text[];
  isExact: boolean;
}

/** Each command that has one of the tools, from that tool on. It may follow a launcher, or be in a shell's script. */
function commandsIn(args: readonly Bytes[]): Bytes[][] {
  const commands = args.flatMap((arg, index) => {
    if (arg !== 'COMMAND') return [];
    const end = args.findIndex((word, at) => at > index && KEYWORD.test(word));
    const words = args.slice(index + 1, end < 0 ? undefined : end);
    const isScript = /^(?:ba)?sh$/.test(toolName(words[0] ?? '')) && words[1] === '-c';
    return isScript ? (words[2] ?? '').split(/[;&|\n]+/).map((line) => line.trim().split(/["']?\s+["']?/)) : [words];
  });
  return commands.flatMap((words) => {
    const isLaunched =
      toolName(words[0] ?? '') === 'env' || (words[1] === '-E' && /^(?:env|chdir)$/.test(words[2] ?? ''));
    const start = isLaunched ? words.findIndex((word, at) => at > 0 && TOOL.test(toolName(word))) : 0;
    const tool = toolName(words[start] ?? '');
    return TOOL.test(tool) ? [[tool, ...words.slice(start + 1)]] : [];
  });
}

function remoteOf(tool: Bytes, words: readonly Bytes[], cwd: Bytes): Remote[] {
  const addresses = addressesIn(words);
  const has = (...verbs: string[]) => verbs.some((verb) => words.includes(verb));
  // The project's own commit decides what a plain `git submodule update` gets.
  const updates = tool === 'git' && (has('pull') || (has('submodule') && has('--remote')));
  const copies = addresses.length > 0 && (/curl|wget/.test(tool) || has('clone', 'fetch', 'checkout', 'co', 'export'));
  if (!updates && !copies) return [];
  const name = nameOfAddress(addresses[0] ?? toText(cwd)).replace(/\.git$/, '');
  return [{ name, addresses, isExact: tool === 'git' && words.some(isFullCommit) }];
}

/** The downloads that a nested CMake's project or script declares. */
function nestedIn(words: readonly Bytes[], cwd: Bytes, { host }: Interpreter): Remote[] {
  if (/^(?:-E|--build|--install|--version)$/.test(words[0] ?? '')) return [];
  const paths = words.map((word) => absolutePath(word.replace(/^-[SHP](?=.)/, ''), cwd));
  const files = paths.map((path) => (words.includes('-P') ? path : `${path}/CMakeLists.txt`));
  const texts = files.flatMap((path) => (host.fs.stat(path)?.kind === 'file' ? (host.fs.read(path) ?? '') : []));
  return texts
    .flatMap((text) => text.replace(/^\s*#.*/gm, '').match(DECLARATION) ?? [])
    .flatMap((call) => {
      const [command = '', first = '', ...rest] = call.split(/[\s("]+/);
      const addresses = addressesIn(rest);
      const name = /^file$/i.test(command) ? nameOfAddress(toText(rest[0] ?? '')) : toText(first);
      const isRemote = addresses.length > 0 || /(?:_REPOSITORY|URL|DOWNLOAD)\s+"?\$\{(?!CMAKE_)/.test(call);
      return isRemote ? { name, addresses, isExact: EXACT.test(call) } : [];
    });
}
