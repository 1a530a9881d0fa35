import { expect, test } from 'vitest';
import type { Files } from '../support/files.js';
import { NO_NODE, TestProject } from '../support/project.js';
import { installable, resolveHere, settings } from './support.js';

/** A project with a registry of folders. Each key is a name and a version, and its value what that version needs. */
function projectWith(requests: string[], releases: Record<string, string | Files>): TestProject {
  const project = new TestProject(requests.map((request) => `find_package(${request} REQUIRED)`).join('\n'));
  const versions: Record<string, object[]> = {};
  for (const [release, needs] of Object.entries(releases)) {
    const [name, version] = release.split(' ');
    const files = typeof needs === 'string' ? installable(name, version, { needs }) : needs;
    for (const [file, text] of Object.entries(files)) project.write({ [`registry/${name}-${version}/${file}`]: text });
    versions[name] = [...(versions[name] ?? []), { version, url: `${name}-${version}` }];
    project.write({ [`registry/${name}.json`]: JSON.stringify({ versions: versions[name] }) });
  }
  project.write(settings({ registries: ['registry'] }));
  return project;
}

test('a package goes back to the newest version whose requests can be met, past one that is of no use', async () => {
  const project = projectWith(['left', 'other', 'base 1'], {
    'left 4.0': 'base 2',
    'left 3.0': { README: 'It has no CMakeLists.txt.' },
    'left 2.0': 'base 1',
    'left 1.0': 'base 1',
    'other 2.0': 'base',
    'other 1.0': 'base',
    'base 2.0': '',
    'base 1.0': '',
  });
  const { problems, built } = await resolveHere(project);
  expect([problems, built.sort()]).toEqual([[], ['base 1.0', 'left 2.0', 'other 2.0']]);
  expect(await project.configure([], NO_NODE)).toEqual(['base 1.0', 'left 2.0 on 1.0', 'other 2.0 on 1.0']);
});

test('going back reaches through a package that has no other version, and gives the others theirs again', async () => {
  const project = projectWith(['top', 'right'], {
    'top 2.0': 'middle 2',
    'top 1.0': 'middle 1',
    'middle 2.0': 'base 3',
    'middle 1.0': 'base 2',
    'right 2.0': 'base 2',
    'right 1.0': 'base 1',
    'base 3.0': '',
    'base 2.0': '',
    'base 1.0': '',
  });
  const { problems, built } = await resolveHere(project);
  expect([problems, built.sort()]).toEqual([[], ['base 2.0', 'middle 1.0', 'right 2.0', 'top 1.0']]);
});

test('a request that only a config file makes counts too', async () => {
  const newest = installable('left', '2.0');
  newest['config.in'] += 'find_dependency(base 2)\n';
  const project = projectWith(['base 1', 'left'], {
    'left 2.0': newest,
    'left 1.0': '',
    'base 2.0': '',
    'base 1.0': '',
  });
  expect(await resolveHere(project)).toMatchObject({ problems: [], summary: ['built base 1.0', 'built left 1.0'] });
});

test('a conflict that no versions avoid is reported for the newest', async () => {
  const project = projectWith(['left', 'base 1'], {
    'left 2.0': 'base 3',
    'left 1.0': 'base 2',
    'base 2.0': '',
    'base 1.0': '',
  });
  const { problems, built } = await resolveHere(project);
  expect([problems.map(({ code }) => code), built]).toEqual([['version-conflict'], []]);
  expect(problems[0].message).toMatch(/left 2.0\/CMakeLists.txt:3 asks for base 3.*no other version of left avoids/s);
});
