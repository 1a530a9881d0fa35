// Loads a bundle from dist/ together with the bytecode that the build left beside it, which spares V8 the compiling.
// Another version of Node turns that bytecode down, and compiles as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const loaded = new Map();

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
    const module = { exports: {} };
    const run = compile(name, readFileSync(pathOf(name, '.bytecode'))).runInThisContext();
    run(module, module.exports, require, pathOf(name, '.cjs'), importModule);
    loaded.set(name, module.exports);
  }
  return loaded.get(name);
}

/** Stands for `import()`, which V8 does not allow in code that comes from bytecode. */
async function importModule(name) {
  return existsSync(pathOf(name, '.bytecode')) ? load(name) : import(name);
}

module.exports = { compile, load, pathOf };
