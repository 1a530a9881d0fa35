import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { succeeded } from '../support/project.js';
import type { WindowsProject } from '../support/windows.js';

/** Adds string values, or those written as in a `.reg` file, and removes the keys after the test. */
export async function addToRegistry(project: WindowsProject, keys: Record<string, Record<string, string>>) {
  const apply = async (lines: string[]) => {
    project.write({
      'keys.reg': Buffer.from(`\ufeffWindows Registry Editor Version 5.00\r\n${lines.join('\r\n')}\r\n`, 'utf16le'),
    });
    succeeded(await project.run('reg', ['import', 'keys.reg']));
  };
  const line = ([name, data]: string[]) =>
    `${name ? `"${name}"` : '@'}=${/^(?:hex|dword)/.test(data) ? data : JSON.stringify(data.replaceAll('/', '\\'))}`;
  const header = (key: string) =>
    key.replaceAll('/', '\\').replace('HKLM', 'HKEY_LOCAL_MACHINE').replace('HKCU', 'HKEY_CURRENT_USER');
  onTestFinished(() => apply(Object.keys(keys).map((key) => `[-${header(key)}]`)));
  await apply(
    Object.entries(keys).flatMap(([key, values]) => [`[${header(key)}]`, ...Object.entries(values).map(line)]),
  );
}

export const uniqueName = () => `Tsdeps${randomUUID().slice(0, 8)}`;
