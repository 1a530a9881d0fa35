import { expandArguments } from '../language/expand.js';
import type { Interpreter } from '../language/index.js';
import { parseOrFail } from '../language/run-file.js';
import type { Argument, Call, Conditional, Statement } from '../language/syntax/tree.js';
import type { Bytes } from '../support/bytes.js';
import { isWithin } from '../support/path.js';

/** Commands that only compute variables, unless an argument is `LASTING`. */
const COMPUTING = /^(?:set|unset|list|string|math|get_filename_component|cmake_path)$/;
const LASTING = /^(?:CACHE$|PARENT_SCOPE$|ENV\{)/;
const READING = /^(?:READ|SIZE|MD5|SHA\w+)$/;

/** A block such as `if(NOT EXISTS f) file(DOWNLOAD … f) endif()`. CMake skips it if tsdeps supplies the file. */
export class DownloadGuard {
  private constructor(
    private readonly cm: Interpreter,
    private readonly conditional: Conditional,
    /** From the call in the guard's branch down to the `file(DOWNLOAD)`. */
    private readonly calls: readonly Call[],
    private readonly destination: Bytes,
  ) {}

  /** The guard with this `head`, if the running `file(DOWNLOAD)` is inside it. */
  static around(head: Call, destination: Bytes, cm: Interpreter): DownloadGuard | undefined {
    const conditional = statementsOf(head.file, cm).find(
      (one): one is Conditional => one.kind === 'if' && one.branches.some((branch) => isAt(branch.head, head)),
    );
    const at = conditional ? cm.calls.findIndex((call) => contains([conditional], call)) : -1;
    return conditional && at >= 0 ? new DownloadGuard(cm, conditional, cm.calls.slice(at), destination) : undefined;
  }

  /** Whether the script does just the same, apart from messages, when the file is there from the start. */
  losesNothing(): boolean {
    const [first, second, ...more] = this.conditional.branches;
    if (!first || more.length > 0 || (second && second.head.name !== 'else')) return false;
    const test = first.head.args.map(({ text }) => text).filter((word) => word !== '(' && word !== ')');
    const keywords = test.slice(0, -1).join(' ');
    if (keywords !== 'NOT EXISTS' && keywords !== 'EXISTS') return false;
    const [skipped = [], instead = []] =
      keywords === 'EXISTS' ? [second?.body, first.body] : [first.body, second?.body];
    const wrappers = this.calls.slice(1).map((call) => definitionAround(call, this.cm));
    const sharingScope = [skipped, ...wrappers.flatMap((block) => (block?.kind === 'macro' ? [block.body] : []))];
    return (
      this.isHarmless(skipped, true) &&
      this.isHarmless(instead, false) &&
      wrappers.every((block) => block && this.isHarmless(block.body, true)) &&
      !this.isReadElsewhere(sharingScope.flat())
    );
  }

  private isHarmless(statements: readonly Statement[], mayDownload: boolean): boolean {
    return statements.every((statement) => {
      if (statement.kind === 'call') return this.isHarmlessCall(statement, mayDownload);
      if (statement.kind !== 'if') return false;
      return statement.branches.every(({ head, body }) => {
        // CPM's script downloads again if the file is empty.
        const isForEmpty = /^\S+ STREQUAL $/.test(head.args.map(({ text }) => text).join(' '));
        return body.some(isFatalMessage) || this.isHarmless(body, mayDownload || isForEmpty);
      });
    });
  }

  private isHarmlessCall(call: Call, mayDownload: boolean): boolean {
    const { name, args } = call;
    const action = args[0]?.text ?? '';
    if (this.calls.some((own) => isAt(own, call))) return true;
    if (name === this.calls[0]?.name && name !== 'file') return mayDownload && args.length === 0;
    if (name === 'file' && action === 'MAKE_DIRECTORY')
      return args.slice(1).every((arg) => isWithin(this.destination, expanded(arg, this.cm) || '?'));
    if (name === 'file') return READING.test(action);
    return name === 'message' || (COMPUTING.test(name) && !args.some(({ text }) => LASTING.test(text)));
  }

  /** Whether a variable that these statements may set is used outside any download's guard. */
  private isReadElsewhere(statements: readonly Statement[]): boolean {
    const names = callsIn(statements)
      .filter(({ name }) => name === 'file' || COMPUTING.test(name))
      .flatMap(({ args }) => args.map(({ text }) => text).filter((text) => /^(?:[A-Za-z_]\w*$|\$\{\w+\}_)/.test(text)));
    if (names.some((name) => /^(?:CMAKE_|\$)/.test(name))) return true;
    const files = [...this.cm.loadedFiles].filter((file) => !isWithin(file, this.cm.modulesDir));
    const all = files.flatMap((file) => statementsOf(file, this.cm));
    const guards = all.filter((one) => one.kind === 'if' && one.branches.some(({ body }) => body.some(isDownload)));
    const own = new Set(callsIn([...guards, ...statements]));
    const reads = ({ name, args }: Call) =>
      args.some(({ text }) =>
        names.some(
          (one) => text.includes(`\${${one}}`) || (text === one && /^(?:if|elseif|while|foreach)$/.test(name)),
        ),
      );
    return all.flatMap(headsOf).some((call) => !own.has(call) && reads(call));
  }
}

/** `head` tests whether `path` exists. This gives the URL of a `file(DOWNLOAD)` to that path in the same CMake file. */
export function addressWrittenFor(path: Bytes, head: Call, cm: Interpreter): Bytes | undefined {
  const calls = statementsOf(head.file, cm).flatMap(headsOf);
  const written = calls.find((call) => isAt(call, head))?.args.at(-1)?.text;
  for (const { args } of calls.filter(isDownload)) {
    const [, url, target] = args;
    if (url && target && (target.text === written || expanded(target, cm) === path)) return expanded(url, cm);
  }
  return undefined;
}

/** Every statement of a file, at any depth. */
function statementsOf(file: Bytes, cm: Interpreter): Statement[] {
  return flatten(parseOrFail(cm.host.fs.read(file) ?? '', file, cm));
}

function flatten(statements: readonly Statement[]): Statement[] {
  const inside = (one: Statement) => (one.kind === 'if' ? one.branches : one.kind === 'call' ? [] : [one]);
  return statements.flatMap((one) => [one, ...inside(one).flatMap(({ body }) => flatten(body))]);
}

function headsOf(one: Statement): Call[] {
  return one.kind === 'call' ? [one] : one.kind === 'if' ? one.branches.map(({ head }) => head) : [one.head];
}

function callsIn(statements: readonly Statement[]): Call[] {
  return flatten(statements).flatMap(headsOf);
}

function definitionAround(call: Call, cm: Interpreter) {
  return statementsOf(call.file, cm)
    .flatMap((one) => (one.kind === 'function' || one.kind === 'macro' ? one : []))
    .findLast(({ body }) => contains(body, call));
}

function contains(statements: readonly Statement[], call: Call): boolean {
  return callsIn(statements).some((one) => isAt(one, call));
}

/** Compares by position, because a macro runs copies of its calls. */
function isAt(one: Call, other: Call): boolean {
  return one.file === other.file && one.line === other.line;
}

function isDownload(one: Statement): boolean {
  return one.kind === 'call' && one.name === 'file' && one.args[0]?.text === 'DOWNLOAD';
}

function isFatalMessage(one: Statement): boolean {
  return one.kind === 'call' && one.name === 'message' && one.args[0]?.text === 'FATAL_ERROR';
}

/** Empty for an argument that is not valid. CMake may never get to it. */
function expanded(argument: Argument, cm: Interpreter): Bytes {
  try {
    return expandArguments([argument], cm)[0] ?? '';
  } catch {
    return '';
  }
}
