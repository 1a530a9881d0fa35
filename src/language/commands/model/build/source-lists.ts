import { CommandError } from '../../../errors.js';
import type { Interpreter } from '../../../index.js';
import { expectArguments, parseKeywords, refuseLackingValues, refuseStrays } from '../../../keywords.js';
import { absolutePath, fileName } from '../../../paths.js';
import { isOn } from '../../../truth.js';
import { markGenerated } from '../properties/source-holder.js';

const OF_GROUPS = { FILES: 'list', PREFIX: 'value', REGULAR_EXPRESSION: 'value', TREE: 'value' } as const;

export function auxSourceDirectory(args: string[], cm: Interpreter): void {
  const [folder, variable] = expectArguments(args, 2, 2);
  const isSource = (name: string) =>
    /.\.(?:[cCmM]|c\+\+|cc|cpp|cxx|cu|mpp|mm|ixx|cppm)$/.test(name) ||
    (/.\.(?:ccm|cxxm|c\+\+m)$/.test(name) && cm.since('3.27'));
  const names = cm.host.fs.list(absolutePath(folder, cm.directory.sourceDir)) ?? [];
  const files = names
    .filter(isSource)
    .map((name) => `${folder}/${name}`)
    .sort();
  for (const file of files) cm.directory.sources.findOrAdd(file).properties.set('ABSTRACT', '0');
  const earlier = cm.get(variable);
  cm.set(variable, (earlier ? `${earlier};` : '') + files.join(';'));
}

export function createTestSourcelist(args: string[], cm: Interpreter): void {
  const options = parseKeywords(expectArguments(args, 3), { EXTRA_INCLUDE: 'value', FUNCTION: 'value' });
  refuseLackingValues(options.lackingValue);
  const [variable, driver, ...tests] = expectArguments(options.rest, 2);
  if (!/\.[^/]+$/.test(driver)) throw new CommandError(`the driver "${driver}" needs an extension`);
  const path = `${cm.directory.binaryDir}/${driver}`;
  for (const file of [path, ...tests]) cm.directory.sources.findOrAdd(file).properties.set('ABSTRACT', '0');
  if (options.EXTRA_INCLUDE) cm.set('CMAKE_TESTDRIVER_EXTRA_INCLUDES', `#include "${options.EXTRA_INCLUDE}"\n`);
  if (options.FUNCTION) cm.set('CMAKE_TESTDRIVER_ARGVC_FUNCTION', `${options.FUNCTION}(&ac, &av);\n`);
  writeTestDriver(path, tests, cm);
  cm.set(variable, [cm.since('3.29') ? path : driver, ...tests].join(';'));
}

/** Fills in CMake's own template. Its variables stay set afterwards, as in CMake. */
function writeTestDriver(path: string, sources: readonly string[], cm: Interpreter): void {
  const tests = sources.map((source) => {
    const name = source.replace(/\.[^./]*$/, '');
    return { name, symbol: name.replace(/\W/g, '_').replace(/^\d/, '_$&') };
  });
  const symbols = [...new Set(tests.map(({ symbol }) => symbol))];
  const type = cm.since('4.0') ? 'extern int' : 'int';
  cm.set('CMAKE_FORWARD_DECLARE_TESTS', symbols.map((symbol) => `${type} ${symbol}(int, char*[]);\n`).join(''));
  const entries = tests.map(({ name, symbol }) => `  {\n    "${name}",\n    ${symbol}\n  },\n`);
  cm.set('CMAKE_FUNCTION_TABLE_ENTRIES', entries.join(''));
  cm.invoke('configure_file', [`${cm.get('CMAKE_ROOT')}/Templates/TestDriver.cxx.in`, path, '@ONLY']);
}

export function sourceGroup(args: string[], cm: Interpreter): void {
  const [, second] = expectArguments(args, 1);
  if (args.length === 2 && second !== 'FILES') return;
  const { TREE, FILES = [], rest, lackingValue } = parseKeywords(args, OF_GROUPS);
  refuseLackingValues(lackingValue);
  if (TREE === undefined) return;
  refuseStrays(rest);
  const root = absolutePath(TREE, cm.workingDirectory);
  const outside = FILES.map((file) => absolutePath(file, cm.directory.sourceDir)).find(
    (path) => !path.startsWith(root) && !path.includes('$<') && cm.host.fs.stat(path)?.kind !== 'directory',
  );
  if (outside) throw new CommandError(`"${outside}" is not below "${root}"`);
}

export function qtWrapCpp(args: string[], cm: Interpreter): void {
  const [, variable, ...headers] = expectArguments(args, 3);
  listGenerated(variable, headers, (stem) => [`moc_${stem}.cxx`], cm);
}

export function qtWrapUi(args: string[], cm: Interpreter): void {
  const [, headers, sources, ...forms] = expectArguments(args, 4);
  listGenerated(sources, forms, (stem) => [`${stem}.cxx`, `moc_${stem}.cxx`], cm);
  listGenerated(headers, forms, (stem) => [`${stem}.h`], cm);
}

export function fltkWrapUi(args: string[], cm: Interpreter): void {
  const [target, ...forms] = expectArguments(args, 2);
  cm.set(`${target}_FLTK_UI_SRCS`, '');
  listGenerated(`${target}_FLTK_UI_SRCS`, forms, (stem) => [`${stem}.cxx`], cm);
  cm.invoke('include_directories', ['AFTER', cm.directory.binaryDir]);
}

/** Adds to a list the files that a tool will make from each input, in the binary folder. */
function listGenerated(
  variable: string,
  inputs: string[],
  namesFor: (stem: string) => string[],
  cm: Interpreter,
): void {
  const { sources, binaryDir } = cm.directory;
  const outputs = inputs
    .filter((input) => !isOn(sources.find(input)?.properties.get('WRAP_EXCLUDE')))
    .flatMap((input) => namesFor(fileName(input).replace(/\.[^.]*$/, '')))
    .map((name) => `${binaryDir}/${name}`);
  for (const output of outputs) markGenerated(sources.findOrAdd(output), cm);
  cm.set(variable, [cm.get(variable), ...outputs].filter(Boolean).join(';'));
}
