#!/usr/bin/env node
// This file is CommonJS because starting Node's loader of ES modules takes longer than a resolve with nothing to do.
if (process.argv[2] !== 'resolve' || !require('../dist/replay-resolve.cjs').replay()) require('../dist/cli.cjs');
