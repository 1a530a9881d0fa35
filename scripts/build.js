// Builds dist/: the library, the command line's bundles with their bytecode, and the schema of tsdeps.json.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { toJsonSchema } from '@valibot/to-json-schema';
import { build } from 'esbuild';
import { compile, pathOf } from '../bin/load.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const shared = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

/** Node takes longer to load hundreds of modules than to resolve a project, so what most runs need is bundled. */
const BUNDLES = {
  cli: './src/cli/main.ts',
  'replay-resolve': './src/cli/replay-resolve.ts',
  'replay-configure': './src/cli/replay-configure.ts',
  copier: './src/store/copier.ts',
  undici: 'undici',
  'tar/parse': 'tar/parse',
};
/** Loaded on first use: from their own bundles, or else as they are installed. */
const ON_FIRST_USE = [
  'undici',
  'tar',
  '@dagrejs/dagre',
  '@keyv/redis',
  'fzstd',
  'unbzip2-stream',
  'xz-decompress',
  'yauzl',
];

rmSync(join(root, 'dist'), { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  packages: 'external',
  splitting: true,
  format: 'esm',
});
const inputs = await Promise.all(Object.entries(BUNDLES).map(([name, entry]) => bundle(name, entry)));
writeBytecode();
writeLicences(inputs.flat());
await writeSchema();

/** Returns the files that went into it. */
async function bundle(name, entry) {
  const { outputFiles, metafile } = await build({
    ...shared,
    entryPoints: [entry],
    external: entry.startsWith('.') ? ON_FIRST_USE : [],
    format: 'cjs',
    define: { 'import.meta.url': '__filename' },
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  const body = outputFiles[0].text.replace(/\bawait\s+import\(/g, 'await importModule(');
  writeFileSync(pathOf(name, '.cjs'), `(function (module, exports, require, __filename, importModule) {\n${body}})`);
  return Object.keys(metafile.inputs);
}

/** V8 would compile a function only at its first call. The flag must be back as usual when the bytecode is taken. */
function writeBytecode() {
  for (const name of Object.keys(BUNDLES)) {
    setFlagsFromString('--no-lazy');
    const script = compile(name);
    setFlagsFromString('--lazy');
    writeFileSync(pathOf(name, '.bytecode'), script.createCachedData());
  }
}

function writeLicences(files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const texts = [...packages].sort().map((folder) => {
    const licence = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    const { name, license, author } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    return `${name}\n\n${licence ? readFileSync(join(root, folder, licence), 'utf8') : `${license}, by ${author}\n`}`;
  });
  writeFileSync(join(root, 'dist/bundled-licences.txt'), texts.join('\n\n'));
}

/** It comes from the schema that reads the file. Checks that are code have no counterpart there. */
async function writeSchema() {
  const entryPoints = ['src/settings/settings-schema.ts'];
  const { outputFiles } = await build({ ...shared, entryPoints, format: 'esm', write: false });
  const { settingsSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  const schema = { title: 'tsdeps.json', ...toJsonSchema(settingsSchema, { typeMode: 'input', errorMode: 'ignore' }) };
  writeFileSync(join(root, 'dist/tsdeps.schema.json'), `${JSON.stringify(schema, null, 2)}\n`);
}
