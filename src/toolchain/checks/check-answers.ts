import { expandArguments } from '../../language/expand.js';
import type { Interpreter } from '../../language/interpreter.js';
import { isWithin } from '../../language/paths.js';
import type { Call } from '../../language/syntax/tree.js';
import type { Build } from './ask-cmake.js';
import { type CallFacts, factsOfCall, signatureOf } from './call-facts.js';
import type { Check } from './describe-check.js';
import type { HiddenChanges } from './hidden-changes.js';
import { needsCMake } from './needs-cmake.js';
import type { CheckArguments } from './parse-check-arguments.js';

/** One `try_compile` of the round. In bytes. */
export interface CheckCall {
  args: readonly string[];
  parsed: CheckArguments;
  check: Check;
  build: Build;
  /** The paths outside the compiler's own folders that its build could read. */
  holdsWith: readonly string[];
}

export interface CheckAnswer extends CallFacts {
  build: Build;
}

/** A later CMake may hand more on to a check than tsdeps knows of. */
const FIRST_UNKNOWN_VERSION = '4.4';

/** The results of one round's checks that real CMake may take instead of building them again. */
export class CheckAnswers {
  private readonly answers: CheckAnswer[] = [];
  private readonly outputVariables = new Set<string>();
  /** tsdeps' output lacks make's lines, so a script that does more than log it must get CMake's. */
  private readonly examinedOutputs = new Set<string | undefined>();

  /** A call names one of its caller's arguments as a variable, which the provider's function would hide. */
  private namesArgument = false;

  /** By the hash of a call's arguments. Undefined once two such calls may differ in a way that their sums do not show. */
  private readonly environments = new Map<string, string | undefined>();

  constructor(
    private readonly cm: Interpreter,
    private readonly changes: HiddenChanges,
  ) {}

  /** Comes first for each call, also for one that has no lasting result. */
  note(args: readonly string[], { standIn }: Check): void {
    const signature = signatureOf(args);
    const environment = JSON.stringify([...this.cm.env].sort());
    const isAlike = !this.environments.has(signature) || this.environments.get(signature) === environment;
    this.environments.set(signature, isAlike && !this.changes.mayReach(standIn) ? environment : undefined);
  }

  add(call: CheckCall): void {
    this.namesArgument ||= call.args.some((arg) => /^ARG[CNV]\d*$/.test(arg));
    if (this.cm.diagnostics.speculating || needsCMake(call, this.cm)) return;
    this.answers.push({ ...factsOfCall(call, this.cm), build: call.build });
    this.follow(call.parsed.value('OUTPUT_VARIABLE'));
  }

  /** For the end of the round. A project that wraps `try_compile` itself could not reach CMake's any more. */
  usable(): CheckAnswer[] {
    if (this.cm.since(FIRST_UNKNOWN_VERSION)) return [];
    if (this.cm.diagnostics.incomplete || this.cm.commands.has('_try_compile') || this.namesArgument) return [];
    return this.answers.filter(
      ({ signature, build }) =>
        this.environments.get(signature) !== undefined && !this.examinedOutputs.has(build.output),
    );
  }

  /** Watches what scripts do with a variable that holds an output. */
  private follow(variable: string | undefined): void {
    const { cm } = this;
    if (variable === undefined || this.outputVariables.has(variable)) return;
    this.outputVariables.add(variable);
    cm.watch(variable, (access, value) => {
      const reader = cm.calls.at(-1);
      if (access !== 'READ_ACCESS' || !reader || isLoggingOrMatching(reader, cm.modulesDir)) return;
      if (isCopying(reader, variable)) this.follow(expandArguments(reader.args.slice(0, 1), cm)[0]);
      else this.examinedOutputs.add(value);
    });
  }
}

/** CMake's own modules match the output only against the compiler's complaints. */
function isLoggingOrMatching({ name, args, file }: Call, modulesDir: string): boolean {
  if (name === 'file') return args[0]?.text === 'APPEND' && args[1]?.text.endsWith('.log') === true;
  return name === 'message' || (name === 'if' && isWithin(file, modulesDir));
}

function isCopying({ name, args: [target, value, scope] }: Call, variable: string): boolean {
  const reference = `\${${variable}}`;
  const isPlain = value?.text === reference && value.form === 'quoted' && !target?.text.includes(reference);
  return name === 'set' && isPlain && (scope === undefined || scope.text === 'PARENT_SCOPE');
}
