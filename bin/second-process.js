// The start of each process that src/support/second-process.ts makes.
require('./load.js').load(process.argv[2]);
