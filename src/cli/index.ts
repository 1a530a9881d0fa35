// src/cli: the command line. It reads the arguments and prints the results; the work is done in src/commands.
//
//   <command>.ts        one command: its help, its options and its action
//   command.ts          `TsdepsCommand`, with what the commands share: the style of help, and options such as --json
//   completion/         the shells' completion, which reads the commands and options from this table
//   print.ts            results, problems and the exit status
//   progress.ts         downloads and builds as they run
//   summary.ts          the line that ends a run on a terminal
//   replay-resolve.ts   repeats the output of the last `resolve` if nothing has changed
//
// To add a command, copy fetch.ts and call its function below, in the order in which the help should list it. Load the
// work with `await import()` inside the action, so that the other commands start no slower.

import { readFileSync } from 'node:fs';
import { CommanderError } from 'commander';
import { withDeepStackIfNeeded } from '../support/deep-stack.js';
import { packageFile, providerPath } from '../support/locations.js';
import { errorCode } from '../support/system-error.js';
import { addAddCommand } from './add.js';
import { addCacheCommand } from './cache.js';
import { TsdepsCommand } from './command.js';
import { addCompletionCommand } from './completion/index.js';
import { addConfigureCommand } from './configure.js';
import { addDiffCommand } from './diff.js';
import { addExportCommand } from './export.js';
import { addFetchCommand } from './fetch.js';
import { addFindCommand } from './find.js';
import { addInitCommand } from './init.js';
import { addInternalCommands, INTERNAL_COMMANDS } from './internal-commands.js';
import { addOutdatedCommand } from './outdated.js';
import { addPatchCommand } from './patch.js';
import { EXIT } from './print.js';
import { addRemoveCommand } from './remove.js';
import { addResolveCommand } from './resolve.js';
import { addStatusCommand } from './status.js';
import { addTreeCommand } from './tree.js';
import { addUpdateCommand } from './update.js';
import { addVendorCommand } from './vendor.js';
import { addWhyCommand } from './why.js';

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };

const program = new TsdepsCommand('tsdeps')
  .usage('COMMAND [OPTIONS]')
  .description('Resolve, lock and fetch the dependencies of an unmodified CMake project.')
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError('Run `tsdeps --help` for the commands and their options.')
  .exitOverride();
addConfigureCommand(program);
addInitCommand(program);
addResolveCommand(program);
addWhyCommand(program);
addTreeCommand(program);
addFindCommand(program);
addAddCommand(program);
addRemoveCommand(program);
addStatusCommand(program);
addDiffCommand(program);
addPatchCommand(program);
addUpdateCommand(program);
addOutdatedCommand(program);
addFetchCommand(program);
addVendorCommand(program);
addExportCommand(program);
addCacheCommand(program);
program
  .subcommand({
    usage: 'provider',
    summary: 'print the file to list in CMAKE_PROJECT_TOP_LEVEL_INCLUDES',
    example: 'provider',
  })
  .action(() => console.log(providerPath()));
addCompletionCommand(program);
addInternalCommands(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error) => {
  if (errorCode(error) !== 'EPIPE') throw error;
});

// A deep recursion makes a command start again with a larger stack. These cannot: they have read stdin, or run CMake.
const runsOnce = [...INTERNAL_COMMANDS, 'configure'].includes(process.argv[2] ?? '');
const run = () => program.parseAsync();
(runsOnce ? run() : withDeepStackIfNeeded(run)).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
});
