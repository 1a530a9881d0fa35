#!/usr/bin/env node
// This file is CommonJS because starting Node's loader of ES modules takes longer than a resolve with nothing to do.
const { load, optimiseLater } = require('./load.js');

/** The bundles that can repeat an earlier run of a command. */
const REPLAYS = new Map([
  ['resolve', 'replay-resolve'],
  ['configure', 'replay-configure'],
]);

async function main() {
  const bundle = REPLAYS.get(process.argv[2]);
  if (bundle && (await load(bundle).replay())) return;
  load('cli');
  optimiseLater();
}

main();
