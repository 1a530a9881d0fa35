import type { SourceStatus, StatusResult } from '../commands/edits/status.js';
import { type ProjectFlags, resolveOptionsOf, type TsdepsCommand } from './command.js';
import { report } from './print.js';

const SHOWN_NAMES = 6;
const ORDER: SourceStatus['state'][] = ['edited', 'overridden', 'unpinned', 'unknown', 'clean', 'absent'];

export function addStatusCommand(program: TsdepsCommand): void {
  program
    .projectCommand({
      usage: 'status',
      summary: 'show whether the lock is current, and which sources are edited or overridden',
      example: 'status --preset dev',
      ignores: ['locked', 'offline', 'reuse'],
    })
    .action(async (cmakeArgs: string[], flags: ProjectFlags) => {
      const { status } = await import('../commands/edits/status.js');
      const result = await status(resolveOptionsOf(cmakeArgs, flags));
      const edited = result.sources.find(({ state }) => state === 'edited')?.name;
      const note = edited && `\`tsdeps diff ${edited}\` shows the edits, and \`tsdeps patch ${edited}\` saves them.`;
      report(result, flags, result.buildDir === undefined ? [] : linesOf(result), note);
    });
}

/** The sources of one state share a line, unless there is more to say about them. */
function linesOf({ buildDir, isConfigured, lock, sources }: StatusResult): string[] {
  const line = (title: string, text: string) => `${title.padEnd(10)}  ${text}`;
  const step = lock.state === 'current' ? '' : ' (run `tsdeps configure`)';
  const rows = ORDER.flatMap((state) => {
    const byDetails = new Map<string, string[]>();
    for (const source of sources.filter((one) => one.state === state))
      byDetails.set(detailsOf(source), [...(byDetails.get(detailsOf(source)) ?? []), source.name]);
    return [...byDetails].map(([details, names]) => line(state, someOf(names) + (details && `: ${details}`)));
  });
  return [
    line('build', `${buildDir}${isConfigured ? '' : ' (not configured; name another with -B or --preset)'}`),
    line('lock', `${lock.state}${step}${lock.reason ? `: ${lock.reason}` : ''}`),
    ...rows,
  ];
}

function detailsOf({ files, overriddenBy, sourceDir, patches, note }: SourceStatus): string {
  const override = overriddenBy && `by ${overriddenBy}${sourceDir ? `, to ${sourceDir}` : ''}`;
  return [files && someOf(files), override, patches && `with ${someOf(patches)}`, note].filter(Boolean).join('; ');
}

export function someOf(names: readonly string[]): string {
  const more = names.length - SHOWN_NAMES;
  return names.slice(0, SHOWN_NAMES).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
