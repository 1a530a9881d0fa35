import { CommandError, EndOfRound } from '../../language/errors.js';
import { findModule } from '../../language/find-module.js';
import type { Interpreter } from '../../language/index.js';
import { splitList } from '../../language/lists.js';
import { absolutePath, isAbsolute } from '../../language/paths.js';
import { runFile } from '../../language/run-file.js';
import { WINDOWS } from '../../support/path.js';
import { setsVariables } from '../probe/probe-generator.js';
import type { ProbeOutcome, ProbeResult } from '../probe/run-probe.js';
import { loadSystem, runModule } from './load-system.js';
import { compilerFileName, type Platform } from './platform.js';

/**
 * Enables languages by running CMake's own modules in CMake's order. Those that detect and test a compiler are skipped:
 * their results come from a probe.
 */
export class Languages {
  private hasStarted = false;
  /** The compiler files that this round's probes gave, and that no language has loaded yet. */
  private readonly fresh = new Set<string>();

  constructor(
    private readonly cm: Interpreter,
    private readonly platform: Platform,
    /** Undefined when the probe was queued for the next round. */
    private readonly probe: (languages: string[]) => ProbeOutcome | undefined,
    private readonly endsAtProvider: boolean,
  ) {}

  enable(names: readonly string[]): void {
    const { cm, platform } = this;
    const languages = [...new Set(names)].filter((name) => name !== 'NONE');
    cm.set('CMAKE_PLATFORM_INFO_DIR', platform.folder);
    if (!cm.get('CMAKE_SYSTEM_LOADED')) this.loadSystem();
    if (!this.hasStarted) this.runTopLevelIncludes();
    const unloaded = languages.filter((language) => cm.get(`CMAKE_${language}_COMPILER_LOADED`) === undefined);
    const unknown = unloaded.filter((language) => !platform.has(compilerFileName(language)));
    const detected = unknown.length > 0 ? this.detect(unknown) : undefined;
    this.runOnce('CMakeSystemSpecificInitialize', 'CMAKE_SYSTEM_SPECIFIC_INITIALIZE_LOADED');
    if (detected) this.adopt(detected);
    const pointerSize = cm.scope.get('CMAKE_SIZEOF_VOID_P');
    for (const language of unloaded) platform.run(compilerFileName(language));
    // CMake learns this only in a new compiler's test. Before that, Windows' default prefix is Program Files (x86).
    if (WINDOWS && unknown.length === unloaded.length) cm.set('CMAKE_SIZEOF_VOID_P', pointerSize);
    this.record(names);
    // A Windows platform module enables RC while it is being loaded itself.
    const wasLoading = platform.isLoadingSystem;
    platform.isLoadingSystem = true;
    this.runOnce('CMakeSystemSpecificInformation', 'CMAKE_SYSTEM_SPECIFIC_INFORMATION_LOADED');
    for (const language of languages) this.loadInformation(language, this.fresh.delete(compilerFileName(language)));
    platform.isLoadingSystem = wasLoading;
  }

  private loadSystem(): void {
    const { cm, platform } = this;
    if (this.endsAtProvider && cm.get('PROJECT_NAME') !== undefined) {
      loadSystem(cm, platform);
      throw new EndOfRound();
    }
    const asksGenerator = setsVariables(cm.get('CMAKE_GENERATOR') ?? '');
    const hasToolchainFile = cm.get('CMAKE_TOOLCHAIN_FILE') && platform.files.size === 0;
    if (asksGenerator && hasToolchainFile) this.adopt(this.detect([]));
    loadSystem(cm, platform);
    if (asksGenerator) this.adopt(this.detect([]));
  }

  private runTopLevelIncludes(): void {
    this.hasStarted = true;
    this.cm.inTopLevelInclude = true;
    try {
      runInjectedFiles('CMAKE_PROJECT_TOP_LEVEL_INCLUDES', this.cm);
    } finally {
      this.cm.inTopLevelInclude = false;
    }
  }

  private detect(languages: string[]): ProbeResult {
    const outcome = this.probe(languages);
    if (!outcome) throw new EndOfRound();
    if (!('failure' in outcome)) return outcome;
    if (languages.length === 0) {
      const message = `CMake could not set up its generator:\n${outcome.failure}`;
      throw this.cm.fatal('probe-failed', message, 'Install its tools, or choose another generator with -G.');
    }
    const hint = 'Install the compiler, or name one that works with CC, CXX or a toolchain file.';
    throw this.cm.fatal('probe-failed', `CMake could not enable ${languages.join(' and ')}:\n${outcome.failure}`, hint);
  }

  private adopt({ files, cacheEntries, variables }: ProbeResult): void {
    for (const [name, text] of files) {
      this.platform.add(name, text);
      this.fresh.add(name);
    }
    for (const { name, value, type, properties } of cacheEntries) {
      const earlier = this.cm.cache.entries.get(name)?.properties ?? [];
      this.cm.cache.entries.set(name, { value, type, properties: new Map([...properties, ...earlier]) });
    }
    for (const [name, value] of variables) this.cm.set(name, value);
  }

  private record(names: readonly string[]): void {
    const { languages } = this.platform;
    for (const name of names) if (name !== 'NONE' && !languages.includes(name)) languages.push(name);
    const { properties } = this.cm.project;
    const listed = new Set([...splitList(properties.get('ENABLED_LANGUAGES')), ...names]);
    properties.set('ENABLED_LANGUAGES', [...listed].sort().join(';'));
  }

  private loadInformation(language: string, isNew: boolean): void {
    const { cm } = this;
    const prefix = `CMAKE_${language}`;
    const compilerVariable = cm.get(`${prefix}_COMPILER_ENV_VAR`);
    if (isNew && compilerVariable && !cm.policies.isNew('CMP0132')) {
      cm.env.set(compilerVariable, cm.get(`${prefix}_COMPILER`) ?? '');
    }
    this.runOnce(`CMake${language}Information`, `${prefix}_INFORMATION_LOADED`);
    // The test of a new compiler ends by reading its file again. An assembler has no such test.
    if (isNew && !language.startsWith('ASM')) this.platform.run(compilerFileName(language));
    const linkerModule = `Internal/CMake${language}LinkerInformation`;
    if (findModule(`${linkerModule}.cmake`, cm)) this.runOnce(linkerModule, `${prefix}_LINKER_INFORMATION_LOADED`);
  }

  private runOnce(module: string, guard: string): void {
    if (this.cm.get(guard) === undefined) runModule(module, this.cm);
  }
}

/** Runs the files that a variable such as `CMAKE_PROJECT_INCLUDE` names. Since CMake 3.29 they can be modules. */
export function runInjectedFiles(variable: string, cm: Interpreter): void {
  const value = cm.get(variable);
  if (!value) return;
  const isList = cm.since('3.29') || variable === 'CMAKE_PROJECT_TOP_LEVEL_INCLUDES';
  for (const name of isList ? splitList(value) : [value]) {
    const mayBeModule = cm.since('3.29') && !isAbsolute(name) && !name.endsWith('.cmake');
    const path = absolutePath((mayBeModule && findModule(`${name}.cmake`, cm)) || name, cm.directory.sourceDir);
    if (cm.host.fs.stat(path)?.kind !== 'file') throw new CommandError(`${variable} names "${name}", which is no file`);
    runFile(path, cm, 'shared');
  }
}
