#!/usr/bin/env node
// This file is CommonJS because starting Node's loader of ES modules takes longer than a resolve with nothing to do.
const { load, optimiseLater } = require('./load.js');

if (process.argv[2] !== 'resolve' || !load('replay').replay()) {
  load('cli');
  optimiseLater();
}
