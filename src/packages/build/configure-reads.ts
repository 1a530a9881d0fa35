import type { PipelineRequest, PipelineResult } from '../../language/host.js';
import type { Interpreter } from '../../language/index.js';
import { isAbsolute } from '../../language/paths.js';
import { type Bytes, type Text, toBytes, toText } from '../../support/bytes.js';
import { digest } from '../../support/digest.js';
import { type Input, type PathKind, pathInput, unknownInput, valueInput } from '../../support/freshness.js';
import { packageFile } from '../../support/locations.js';
import { basename, isWithin, WINDOWS } from '../../support/path.js';
import { afterEachCall } from '../../toolchain/after-each-call.js';

/** These look in many places, which differ between machines. Only their results count. */
const SEARCHES = /^(?:find_\w+|try_compile|try_run|project|enable_language|execute_process)$/;
const WITH_RESULTS = ['find_file', 'find_library', 'find_path', 'find_program', 'try_compile', 'try_run'];
/** Many commands read these environment variables in passing. They count only where a script has `ENV{…}`. */
const ASKED_IN_PASSING = /^(?:HOME|USERPROFILE|PATH|PATHEXT|PWD|DESTDIR|TZ|TZDIR|(?:CMAKE|TSDEPS)_.*)$/;
/** Facts about the processor. They differ between machines, and even between two readings. */
const ABOUT_PROCESSOR = /^(?:\/proc\/cpuinfo$|HAS_|PROCESSOR_)/;
const NOT_GENERATED = new Set(['CMakeFiles', '_tsdeps', '_deps']);

/**
 * Records what a package's configure reads from outside its source: files, folders, the environment, and the results of
 * searches, checks and processes. That includes the reads of the toolchain file and of config files.
 */
export class ConfigureReads {
  /** Every path that was looked at, even in a search, except those in the build folder and CMake's own. */
  readonly touched = new Set<Bytes>();
  /** Every environment variable that was read. */
  readonly asked = new Set<Bytes>();
  /** Whether a check or a process ran. Their own inputs are not known. */
  ranPrograms = false;
  readsProcessor = false;
  /** Whether the Windows registry was read, even in a search. No file shows a change to it. */
  readsRegistry = false;
  private readonly paths = new Map<string, [PathKind, Bytes]>();
  private readonly environment = new Set<Bytes>();
  private readonly results: Bytes[] = [];
  private ranOwnProcess = false;
  private hasRegistryValues = false;
  private isRecording = true;
  private readonly buildDir: Bytes;
  private readonly providersDir = toBytes(packageFile('providers'));

  constructor(private readonly cm: Interpreter) {
    const { host, env } = cm;
    this.buildDir = cm.project.top.binaryDir;
    for (const name of ['read', 'copy'] as const) afterEachCall(host.fs, name, ([path]) => this.note('content', path));
    for (const name of ['stat', 'allows', 'readLink', 'realPath'] as const)
      afterEachCall(host.fs, name, ([path]) => this.note('presence', path));
    afterEachCall(host.fs, 'list', ([path]) => this.note('listing', path));
    for (const name of ['get', 'has'] as const) afterEachCall(env, name, ([key]) => this.noteEnvironment(key));
    afterEachCall(host, 'execute', ([request], result) => result && this.noteProcess(request, result));
    afterEachCall(host, 'callCMake', ([{ command, args }]) => {
      this.readsProcessor ||= command === 'cmake_host_system_information' && args.some(isAboutProcessor);
      this.readsRegistry ||= WINDOWS && args.some((arg) => arg.includes('WINDOWS_REGISTRY'));
    });
    for (const name of WITH_RESULTS) this.followResults(name);
    if (WINDOWS) this.followRegistryValues();
  }

  /** Stops recording. `facts` go into the build's key, so they have no path of the build folder or of a hashed file. */
  finish(env: Readonly<Record<string, Text>>, prefix: Text): { facts: string[]; conditions: Input[] } {
    this.isRecording = false;
    const scripts = [...this.cm.loadedFiles].filter((path) => this.isOutside(path));
    const conditions = [
      ...scripts.map((path) => pathInput('content', toText(path))),
      ...[...this.paths.values()].map(([kind, path]) => pathInput(kind, toText(path))),
      ...[...this.environment].map(toText).map((name) => valueInput('environment', name, env[name])),
    ];
    const generated = this.ranOwnProcess ? this.filesIn(this.buildDir) : [];
    const results = [...this.results, ...this.measurements(), ...generated].map((text) =>
      digest(text.replaceAll(toBytes(prefix), '').replaceAll(this.buildDir, '')),
    );
    const facts = [...conditions.map(({ state }) => state), ...results];
    // Watching a file in /proc or /sys would make the build configure again without end.
    const watchable = conditions.map((one) => (/^\/(?:proc|sys)\//.test(one.name) ? unknownInput() : one));
    const asksAgain = this.ranOwnProcess || this.hasRegistryValues;
    return { facts, conditions: asksAgain ? [...watchable, unknownInput()] : watchable };
  }

  private note(kind: PathKind, path: Bytes): void {
    if (!this.isRecording || !this.isOutside(path)) return;
    this.touched.add(path);
    const { name = '', file = '', args = [] } = this.cm.calls.at(-1) ?? {};
    if (SEARCHES.test(name) || isWithin(file, this.providersDir)) return;
    const action = name === 'file' ? args[0]?.text : undefined;
    if (action === 'WRITE' || action === 'APPEND' || action === 'TOUCH') return;
    const isMeasured = action === 'SIZE' || action === 'TIMESTAMP';
    if (isAboutProcessor(path)) this.readsProcessor = true;
    else if (kind === 'content' || isMeasured) this.paths.set(`content ${path}`, ['content', path]);
    else if (this.isInOwnScript()) this.paths.set(`${kind} ${path}`, [kind, path]);
  }

  private noteEnvironment(variable: Bytes): void {
    if (!this.isRecording) return;
    this.asked.add(variable);
    const { name = '', args = [] } = this.cm.calls.at(-1) ?? {};
    const isExplicit = args.some(({ text }) => text.includes(`ENV{${variable}}`));
    const counts = isExplicit || !(SEARCHES.test(name) || ASKED_IN_PASSING.test(variable));
    if (counts && this.isInOwnScript() && !name.startsWith('find_')) this.environment.add(variable);
  }

  /** Records a process, unless a module of CMake's only queries a tool. pkg-config's answers do affect the build. */
  private noteProcess({ commands, inputFile }: PipelineRequest, { result, output, errors }: PipelineResult): void {
    const { name = '', file = '' } = this.cm.calls.at(-1) ?? {};
    // What git says about the source follows from its pin. Here, git might find the project's repository instead.
    if (isWithin(file, this.buildDir) && /^git(?:\.exe)?$/.test(basename(commands[0]?.[0] ?? ''))) return;
    const isOwn = this.isInOwnScript() && !name.startsWith('try_');
    const isPkgConfig = file.endsWith('/FindPkgConfig.cmake') && !commands[0]?.includes('--version');
    if (!isOwn && !isPkgConfig && name !== 'try_run') return;
    this.ranPrograms = true;
    this.ranOwnProcess ||= isOwn;
    this.results.push(result, output, errors);
    const words = [...commands.flatMap((command) => command.slice(1)), inputFile ?? ''];
    for (const path of words.filter((word) => isOwn && this.isOutside(word) && !isAboutProcessor(word)))
      this.paths.set(`content ${path}`, ['content', path]);
  }

  private followResults(name: string): void {
    const { cm } = this;
    cm.commands.wrap('configure-reads', name, (args, next) => {
      const signal = next(args);
      this.ranPrograms ||= name.startsWith('try_');
      const value = cm.peek(args[0] ?? '') ?? '';
      // The toolchain file's folder differs between projects that could share the build.
      const home = cm.peek('CMAKE_TOOLCHAIN_FILE')?.replace(/[^/]*$/, '') ?? '';
      if (name !== 'find_program' || this.isInOwnScript()) this.results.push(value.replace(home, ''));
      return signal;
    });
  }

  /** The two commands that give a script a value from the registry. */
  private followRegistryValues(): void {
    const follow = (name: string, resultAt: number, mark: string) =>
      this.cm.commands.wrap('configure-reads', name, (args, next) => {
        const signal = next(args);
        if (args.some((arg) => arg.includes(mark))) {
          this.hasRegistryValues = true;
          this.results.push(this.cm.peek(args[resultAt] ?? '') ?? '');
        }
        return signal;
      });
    follow('get_filename_component', 0, '[HKEY');
    follow('cmake_host_system_information', 1, 'WINDOWS_REGISTRY');
  }

  /** What modules such as CheckTypeSize have read from a check's program. */
  private measurements(): string[] {
    return [...this.cm.cache.entries]
      .filter(([name, { type, value = '' }]) => type === 'INTERNAL' && /^\d+$/.test(value) && !/^_?CMAKE_/.test(name))
      .map(([name, { value }]) => `${name}=${value}`)
      .sort();
  }

  /** The names and contents of the files in a folder. They count because a process may have made them from anything. */
  private filesIn(folder: Bytes): string[] {
    const { fs } = this.cm.host;
    const names = (fs.list(folder) ?? []).filter((name) => !NOT_GENERATED.has(name));
    return names.toSorted().flatMap((name) => {
      const path = `${folder}/${name}`;
      const isFolder = fs.stat(path)?.kind === 'directory' && fs.readLink(path) === undefined;
      return isFolder ? this.filesIn(path) : [name, fs.read(path) ?? ''];
    });
  }

  /** Whether the current command is in a script other than CMake's modules and the provider. */
  private isInOwnScript(): boolean {
    const { file } = this.cm.calls.at(-1) ?? {};
    return file !== undefined && !isWithin(file, this.cm.modulesDir) && !isWithin(file, this.providersDir);
  }

  private isOutside(path: Bytes): boolean {
    const cmakeRoot = this.cm.modulesDir.replace(/\/Modules$/, '');
    const isInside = [this.buildDir, cmakeRoot, this.providersDir].some((folder) => isWithin(path, folder));
    return isAbsolute(path) && !isInside && !isWithin(this.buildDir, path);
  }
}

function isAboutProcessor(word: string): boolean {
  return ABOUT_PROCESSOR.test(word);
}
