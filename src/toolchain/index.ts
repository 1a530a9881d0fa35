// src/toolchain: what CMake knows before it reads a project, and what only real CMake and the compiler can tell.
// `loadConfiguration` (configuration.ts) turns the command line into a `Configuration`. `Toolchain` below gives each
// round's interpreter its first state, and the commands that need a compiler.
//
//   options/parse-cmake-options.ts           CMake's command line. Add a new option of `cmake` there
//   presets/load-preset.ts                   CMakePresets.json
//   project/project-command.ts               project() and enable_language()
//   probe/probes.ts                          detects compilers
//   checks/checks.ts                         try_compile and try_run
//   probe-project/describe-probe-project.ts  the small project that real CMake configures for those two

import type { Interpreter } from '../language/index.js';
import { expectArguments } from '../language/keywords.js';
import { newArgument, type Statement } from '../language/syntax/tree.js';
import { toBytes } from '../support/bytes.js';
import type { PendingWork } from '../support/pending-work.js';
import type { CheckBuild } from './checks/ask-cmake.js';
import type { BuilderThread } from './checks/builder-thread.js';
import { Checks } from './checks/checks.js';
import { HiddenChanges } from './checks/hidden-changes.js';
import { tryCompile } from './checks/try-compile.js';
import { tryRun } from './checks/try-run.js';
import type { Configuration } from './configuration.js';
import { Probes } from './probe/probes.js';
import type { ProbeResult } from './probe/run-probe.js';
import { Languages } from './project/languages.js';
import { Platform } from './project/platform.js';
import { project } from './project/project-command.js';
import { setFirstState } from './project/set-first-state.js';

/** What only real CMake and the compiler can tell, over all the rounds of one session. */
export class Toolchain {
  /** That of the latest round. It grows during the round. */
  platform: Platform | undefined;
  /** Each round ends after the toolchain file, and so starts no probe. */
  endsAtProvider = false;
  private readonly probes: Probes;
  private readonly checks: Checks;

  constructor(
    private readonly configuration: Configuration,
    cacheDir: string,
    memory = new ToolchainMemory(),
    guessesChecks = false,
  ) {
    this.probes = new Probes(cacheDir, memory);
    this.checks = new Checks(cacheDir, memory, guessesChecks);
  }

  /** Gives a new interpreter its first variables and cache, and the commands that need a toolchain. */
  install(cm: Interpreter, pending: PendingWork): void {
    setFirstState(cm, this.configuration);
    const platform = new Platform(cm);
    this.platform = platform;
    const probe = (names: string[]) => this.probes.ask(names, platform, cm, pending);
    const languages = new Languages(cm, platform, probe, this.endsAtProvider);
    const changes = new HiddenChanges(cm, platform);
    const builder = { platform, build: this.checks.newRound(cm, pending, changes) };
    cm.commands.addBuiltIn({
      try_compile: (args) => tryCompile(args, cm, builder),
      try_run: (args) => tryRun(args, cm, builder),
      project: (args) => project(args, cm, languages),
      enable_language: (args) => enableLanguage(args, cm, languages),
    });
  }

  /** The top file's statements, with the `project()` that CMake supplies when they have none. */
  withProjectCall(statements: readonly Statement[]): readonly Statement[] {
    if (callsProject(statements)) return statements;
    const file = toBytes(`${this.configuration.sourceDir}/CMakeLists.txt`);
    const name = newArgument('Project', 'unquoted', 0);
    return [{ kind: 'call', name: 'project', args: [name], file, line: 0 }, ...statements];
  }
}

function enableLanguage(args: string[], cm: Interpreter, languages: Languages): void {
  expectArguments(args, 1);
  if (cm.policies.isNew('CMP0165') && cm.get('PROJECT_NAME') === undefined) {
    throw cm.fatal('cmake-error', 'enable_language: project() must come first');
  }
  languages.enable(args.filter((arg) => arg !== 'OPTIONAL'));
}

/** CMake only looks for a `project` call in the text, and does not check whether it would run. */
function callsProject(statements: readonly Statement[]): boolean {
  return statements.some((statement) => {
    if (statement.kind === 'call') return statement.name === 'project';
    return statement.kind === 'if'
      ? statement.branches.some(({ body }) => callsProject(body))
      : callsProject(statement.body);
  });
}

/** What real CMake and the compiler have answered, by key. All the evaluations of a session share it. */
export class ToolchainMemory {
  readonly probes = new Map<string, ProbeResult>();
  /** A build is reused only if `isRepeatable`, which is slow to tell and seldom asked. */
  readonly builds = new Map<string, { build: CheckBuild; isRepeatable: () => boolean }>();
  /** It has the recipes. The first check starts it. */
  builder: BuilderThread | undefined;
}
