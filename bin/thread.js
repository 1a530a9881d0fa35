// The start of each thread that src/support/thread.ts makes.
require('./load.js').load(require('node:worker_threads').workerData);
