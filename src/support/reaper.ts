// Child processes must not outlive this one. It cannot ensure that itself: it may get SIGKILL, and no signal handler
// runs while it evaluates a project. So a small shell reads process ids from a pipe. When the pipe closes, it kills the
// latest ones, and removes the temporary folders that are left.
//
// Windows ends Node's own children with it. What those started ends by Ctrl-C, which reaches the whole console, or by
// `killGroup`. If only this process is killed, they run on, as the children of a killed cmake.exe do.

import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, mkdtempSync, openSync } from 'node:fs';
import { temporaryFolder } from './locations.js';
import { fromSystem, join, WINDOWS } from './path.js';
import { runProgramSync, systemProgram } from './program-call.js';
import { unlessRefused } from './system-error.js';

export const HAS_PROCESS_GROUPS = !WINDOWS;

/**
 * Each message is three lines: the ids of the children, a file in which one more may have noted its id, and how the
 * paths of the temporary folders start.
 */
const SCRIPT = `
while read -r first && IFS= read -r second && IFS= read -r third; do ids=$first file=$second start=$third; done
for id in $ids; do kill -9 -$id $id; done
if [ -n "$file" ]; then
  [ -s "$file" ] || sleep 1
  read -r id < "$file" && kill -9 -$id $id
fi
[ -z "$start" ] || for folder in "$start"*; do [ ! -d "$folder" ] || rm -rf "$folder"; done
`;

/** Each thread has its own reaper, and so its own folders. */
const FOLDER_PREFIX = `tsdeps-${randomBytes(5).toString('hex')}-`;

const children = new Set<number>();
let reaper: ChildProcess | undefined;
let folderStart = '';

/** Calls `start`, and ensures that the child, and its process group if it leads one, ends when this process does. */
export function endWithThisProcess(start: () => ChildProcess): ChildProcess {
  tell();
  const child = start();
  const { pid } = child;
  if (pid === undefined) return child;
  children.add(pid);
  tell();
  return child.on('close', () => {
    children.delete(pid);
    tell();
  });
}

/** A new folder, which the caller removes. If this process is killed after it has started a child, the reaper does. */
export function newTemporaryFolder(): string {
  folderStart = join(temporaryFolder(), FOLDER_PREFIX);
  return fromSystem(mkdtempSync(folderStart));
}

/** Ends a child and all that it started. */
export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  if (WINDOWS) {
    // The id of a child that has ended may already be another process's.
    if (child.exitCode === null && child.signalCode === null) killTree(child.pid);
    child.kill();
    // A survivor would keep these open, and with them the wait for the child.
    for (const stream of child.stdio) stream?.destroy();
    return;
  }
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

function killTree(pid: number): void {
  runProgramSync(systemProgram('taskkill.exe'), ['/f', '/t', '/pid', String(pid)], { stdio: 'ignore' });
}

/** As `endWithThisProcess`, for a child that `run` waits for, and that writes its own id to `idFile`. */
export function endWithThisProcessSync<Result>(idFile: string, run: () => Result): Result {
  tell(idFile);
  try {
    return run();
  } finally {
    tell();
  }
}

/**
 * Whether a child that may prompt, as CMake's children may, can be detached into its own session. On a terminal it
 * cannot, but there Ctrl-C reaches it and all that it started.
 */
export function mayDetach(): boolean {
  const terminal = HAS_PROCESS_GROUPS ? unlessRefused(() => openSync('/dev/tty', 'r')) : undefined;
  if (terminal !== undefined) closeSync(terminal);
  return HAS_PROCESS_GROUPS && terminal === undefined;
}

function tell(idFile = ''): void {
  if (!HAS_PROCESS_GROUPS) return;
  reaper ??= startReaper();
  const lines = [[...children].join(' '), idFile, folderStart].map((line) => (line.includes('\n') ? '' : line));
  reaper.stdin?.write(`${lines.join('\n')}\n`);
}

/** Everything else works without the reaper, so its failures are ignored. */
function startReaper(): ChildProcess {
  const options = { cwd: '/', env: { PATH: process.env.PATH }, detached: true };
  const shell = spawn('/bin/sh', ['-c', SCRIPT], { ...options, stdio: ['pipe', 'ignore', 'ignore'] });
  shell.on('error', () => {}).stdin?.on('error', () => {});
  shell.unref();
  return shell;
}
