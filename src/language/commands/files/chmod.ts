import { CommandError } from '../../errors.js';
import { fatally } from '../../fatally.js';
import { parseKeywords } from '../../keywords.js';
import type { Subcommand } from '../data/subcommands.js';
import { orFail } from './access.js';
import { modeOf } from './permissions.js';

export function chmod({ recurse }: { recurse: boolean }): Subcommand {
  return (args, cm) =>
    fatally(cm, () => {
      const { fs } = cm.host;
      const { paths, modes } = parseArguments(args);
      const change = (path: string) => {
        const kind = fs.stat(path)?.kind;
        if (!kind) throw new CommandError(`there is no "${path}"`);
        const names = recurse && fs.readLink(path) === undefined ? fs.list(path) : undefined;
        for (const name of names ?? []) change(`${path}/${name}`);
        const mode = modes[kind];
        if (mode !== undefined) orFail(`change "${path}"`, () => fs.setMode(path, mode));
      };
      for (const path of paths) change(cm.fromProcess(path));
    });
}

function parseArguments(args: readonly string[]) {
  const options = parseKeywords(args, { PERMISSIONS: 'list', FILE_PERMISSIONS: 'list', DIRECTORY_PERMISSIONS: 'list' });
  const lists = [options.PERMISSIONS, options.FILE_PERMISSIONS, options.DIRECTORY_PERMISSIONS];
  if (lists.every((list) => !list)) throw new CommandError('needs permissions');
  if (lists.every((list) => list)) throw new CommandError('takes at most two of its three kinds of permissions');
  if (lists.some((list) => list?.length === 0)) throw new CommandError('a list of permissions is empty');
  const [all, file = all, directory = all] = lists.map((list) => list && modeOf(list));
  return { paths: options.rest, modes: { file, directory } };
}
