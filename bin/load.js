// Loads a bundle from dist/ together with the bytecode that the build left beside it, which spares V8 the compiling.
// Another version of Node turns that bytecode down, and compiles as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

/**
 * How much a function must run before V8 optimises it. As usual, that costs most runs more than it gains them. The
 * WebAssembly is undici's HTTP parser.
 */
const BUDGET = {
  usual: '--interrupt-budget=67584 --wasm-tiering-budget=1800000',
  patient: '--interrupt-budget=400000 --wasm-tiering-budget=100000000',
};
const NEEDED_SOON = ['node:fs/promises', 'node:stream/consumers', 'node:timers/promises', 'node:zlib'];

const loaded = new Map();
let isPatient = false;

function pathOf(name, ending) {
  return join(__dirname, '../dist', name.replaceAll('/', '-') + ending);
}

/** A bundle is one function, which takes the arguments that `load` passes. */
function compile(name, cachedData) {
  const filename = pathOf(name, '.cjs');
  return new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
}

function load(name) {
  if (!loaded.has(name)) {
    // V8 takes bytecode, Node's own too, only while its flags are as usual.
    if (isPatient) setBudget(BUDGET.usual);
    const module = { exports: {} };
    const run = compile(name, readFileSync(pathOf(name, '.bytecode'))).runInThisContext();
    run(module, module.exports, require, pathOf(name, '.cjs'), importModule);
    loaded.set(name, module.exports);
    if (isPatient) setBudget(BUDGET.patient);
  }
  return loaded.get(name);
}

/** Stands for `import()`, which V8 does not allow in code that comes from bytecode. */
async function importModule(name) {
  return existsSync(pathOf(name, '.bytecode')) ? load(name) : import(name);
}

/** Only Node 20 has both flags. */
function optimiseLater() {
  isPatient = process.versions.node.startsWith('20.');
  if (!isPatient) return;
  for (const name of NEEDED_SOON) require(name);
  setBudget(BUDGET.patient);
}

function setBudget(budget) {
  require('node:v8').setFlagsFromString(budget);
}

module.exports = { compile, load, optimiseLater, pathOf };
