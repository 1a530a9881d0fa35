import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Files } from '../support/files.js';
import { installed, NO_NODE, TestProject } from '../support/project.js';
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

test('an installed copy is used again once the version that needed its source is given up', async () => {
  const project = projectWith(['tool', 'left', 'base 1'], {
    'left 2.0': installable('left', '2.0', { needs: 'base 2', more: 'find_package(tool 1.5 REQUIRED)' }),
    'left 1.0': '',
    'tool 1.5': '',
    'base 1.0': '',
  });
  project.write(installed('prefix', 'tool'));
  const { summary } = await resolveHere(project, { cmakeArgs: [`-DCMAKE_PREFIX_PATH=${project.dir}/prefix`] });
  expect(summary).toEqual(['built base 1.0', 'built left 1.0', 'found tool 1.0']);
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

test('generated graphs get the versions that a trial of every combination finds', async () => {
  const names = ['a', 'b', 'c', 'd'];
  const majors = [1, 2, 3];
  // For each package and version, the major version that it needs of each later package. 0 is no request.
  const needs = fc.array(fc.constantFrom(0, ...majors), { minLength: 4, maxLength: 4 });
  const versions = fc.array(needs, { minLength: 3, maxLength: 3 });
  const outcomes = new Set<boolean>();
  for (const graph of fc.sample(fc.array(versions, { minLength: 4, maxLength: 4 }), { seed: 1, numRuns: 8 })) {
    const requestsOf = (at: number, major: number) =>
      [...graph[at][major - 1].entries()].filter(([other, wanted]) => other > at && wanted > 0);
    const holds = (chosen: number[]) =>
      chosen.every((major, at) => requestsOf(at, major).every(([other, wanted]) => chosen[other] === wanted));
    const combinations = names.reduce((all) => all.flatMap((start) => majors.map((one) => [...start, one])), [[]]);
    const project = new TestProject(names.map((name) => `find_package(${name} REQUIRED)`).join('\n'));
    for (const [at, name] of names.entries()) {
      for (const major of majors) {
        const config = requestsOf(at, major).map(
          ([other, wanted]) => `find_package(${names[other]} ${wanted} REQUIRED)`,
        );
        project.write(installed(`${name}${major}`, name, String(major), config.join('\n')));
      }
    }
    const findPackage = ({ name }) => ({ versions: majors.map((one) => ({ version: `${one}`, prefix: name + one })) });
    const { packages, problems } = await resolveHere(project, { providers: [{ findPackage }] });
    const newest = combinations.findLast(holds);
    outcomes.add(newest !== undefined);
    if (newest) expect([problems, packages.map(({ version }) => Number(version))]).toEqual([[], newest]);
    else expect(problems[0].code).toBe('version-conflict');
  }
  expect(outcomes.size).toBe(2);
});
