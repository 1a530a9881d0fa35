import { isOff } from '../../language/truth.js';
import type { LockEntry } from '../../lock/index.js';
import { patchHash } from '../../lock/patch-hash.js';
import { addressesOf } from '../../lock/source.js';
import { GO_BETWEENS } from '../../sources/request-site.js';
import { withoutCredentials } from '../../support/credentials.js';
import { posix } from '../../support/path.js';
import { ANY, type Folded, foldConstants, matches, settersIn } from './fold-constants.js';
import type { ProjectText, WrittenCall } from './project-text.js';

/** A call that may declare a source. Its `args` are FetchContent options, with constants filled in. */
export interface WrittenDeclaration extends Folded {
  call: WrittenCall;
}

const DECLARES = /^(?:fetchcontent_(?:declare|populate)|cpm(?:add|find|declare)package)$/;
/** CMake's commands that often name a dependency, and never pass the name on to a declaration. */
const ONLY_USES =
  /^(?:add_(?:library|subdirectory|dependencies)|target_\w+|[gs]et_\w*propert\w+|find_package|fetchcontent_\w+|cpm\w+)$/;
const ADDRESS = /^(?:URL|(?:GIT|SVN|HG)_REPOSITORY)$/;

/** The calls that may declare a source with the entry's name, in any branch, whether it ran or not. */
export function declarationsOf(
  { name, pin }: LockEntry,
  files: readonly string[],
  text: ProjectText,
): WrittenDeclaration[] {
  // CPM.cmake only forwards declarations. But its bootstrap script has the same file name, and does download.
  const calls = text.callsIn(files.filter((label) => pin.type === 'file' || !GO_BETWEENS.test(`/${label}`)));
  const setters = settersIn(calls);
  const isName = (arg: string) => arg.toLowerCase() === name.toLowerCase();
  return calls.flatMap((call) => {
    const isDownload = call.name === 'file' && call.args[0] === 'DOWNLOAD' && pin.type === 'file';
    if (!isDownload && !DECLARES.test(call.name)) return [];
    const folded = { call, ...foldConstants(call, setters) };
    const [first = '', ...rest] = folded.args;
    if (isDownload) return [{ ...folded, args: ['DOWNLOAD_NO_EXTRACT', 'ON', 'URL', ...rest] }];
    const [declared, options] = call.name.startsWith('cpm') ? readCpm(folded.args, name, 'urls' in pin) : [first, rest];
    if (!matches(declared, name) || !options.some((arg) => ADDRESS.test(arg) || arg.endsWith(ANY))) return [];
    if (!declared.includes(ANY)) return [{ ...folded, args: options }];
    // If the name is a variable, as in a project's wrapper function, some call must pass this name.
    const passers = calls.filter((other) => !ONLY_USES.test(other.name) && other.args.some(isName));
    return passers.length > 0 ? [{ ...folded, setters: [...folded.setters, ...passers], args: options }] : [];
  });
}

/** Whether some values of its variables would give the entry's address, ref, hash and main flags. */
export function mayDeclare({ args }: WrittenDeclaration, { pin, patches = [] }: LockEntry): boolean {
  // A variable may expand to further options.
  const isOpen = args.some((arg) => arg.endsWith(ANY));
  const allows = (keyword: RegExp, test: (value: string) => boolean) => {
    const value = valueAfter(keyword, args);
    return value === undefined ? isOpen || test('') : value === ANY || test(value);
  };
  const hash = 'urls' in pin && pin.hash ? pin.hash.value : '';
  const addresses = addressesOf(pin);
  const namesPatch = args.some((arg) => /\.(?:patch|diff)$/.test(arg));
  return (
    allows(ADDRESS, (value) => addresses.some((address) => isAddress(value, address))) &&
    allows(/^(?:GIT|HG)_TAG$|^SVN_REVISION$/, (value) => 'urls' in pin || matches(value, pin.ref ?? '')) &&
    allows(/^(?:URL|EXPECTED)_(?:HASH|MD5)$/, (value) => matches(value.replace(/.*=/, ''), hash)) &&
    allows(/^GIT_SHALLOW$/, (value) => pin.type !== 'git' || isOff(value) !== 'shallow' in pin) &&
    allows(/^DOWNLOAD_NO_EXTRACT$/, (value) => !('urls' in pin) || isOff(value) !== (pin.type === 'file')) &&
    allows(/^PATCH(?:_COMMAND|ES)$/, (value) => (patches.some(({ saved }) => !saved) ? value !== '' : !namesPatch))
  );
}

/** The lock has no credentials, and its local paths start at the project's folder. */
function isAddress(pattern: string, address: string): boolean {
  if (address.startsWith('.')) return matches(posix.basename(pattern), posix.basename(address));
  return matches(withoutCredentials(pattern), address);
}

/** The FetchContent name and options for a CPM call. Without `NAME`, the name is a part of the address. */
function readCpm(args: readonly string[], name: string, isArchive: boolean): [string, string[]] {
  const short = args.length === 1 ? args[0] : valueAfter(/^URI$/, args);
  const [, uri, ...marks] = (short && /^(.*?)(@[^/#:@]*)?(#[^@]*)?(@[^/:]*)?$/.exec(short)) || [];
  const marked = (sign: string) => marks.find((mark) => mark?.startsWith(sign))?.slice(1);
  const hosted = valueAfter(/^(?:GITHUB|GITLAB|BITBUCKET)_REPOSITORY$/, args) ?? uri?.match(/^\w+:([^/].*)/)?.[1];
  const address = hosted ? `${ANY}/${hosted}.git` : (uri ?? valueAfter(ADDRESS, args));
  const version = marked('@') ?? valueAfter(/^VERSION$/, args);
  const tag = marked('#') ?? (version && !isArchive ? `v${version}` : undefined);
  const implied = [...(address ? ['URL', address] : []), ...(tag ? [isArchive ? 'URL_HASH' : 'GIT_TAG', tag] : [])];
  const unnamed = address?.toLowerCase().includes(name.toLowerCase()) ? name : (hosted ?? address ?? '');
  return [valueAfter(/^NAME$/, args) ?? unnamed.replace(/.*\//, ''), [...implied, ...args]];
}

function valueAfter(keyword: RegExp, args: readonly string[]): string | undefined {
  const at = args.findLastIndex((arg) => keyword.test(arg));
  return at < 0 ? undefined : (args[at + 1] ?? '');
}

/** Whether these files declare the entry's name, but no choice of options can make them ask for this entry. */
export function isRuledOut(entry: LockEntry, files: readonly string[], text: ProjectText): boolean {
  const declarations = declarationsOf(entry, files, text);
  const hasEditedPatch = entry.patches?.some(({ file, sha256, saved }) => {
    const content = saved ? undefined : text.read(file);
    return content !== undefined && patchHash(content).sha256 !== sha256;
  });
  return hasEditedPatch || (declarations.length > 0 && !declarations.some((one) => mayDeclare(one, entry)));
}
