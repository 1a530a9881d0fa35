import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { startOrigin } from '../support/origin.js';
import { shown, succeeded } from '../support/project.js';
import { AS_RELEASED, openReleased, RELEASED, releasedText } from '../support/released.js';
import { startRedis } from '../support/services.js';

test.each(cmakes)(
  'the released team cache serves a machine with an empty cache, with CMake $version',
  async (cmake) => {
    const { project, origin } = await openReleased([], cmake);
    const [redis, files] = await Promise.all([startRedis(), startOrigin({ root: join(RELEASED, 'team/files') })]);
    const records = Object.entries<string>(JSON.parse(releasedText('team/records.json')));
    execFileSync('redis-cli', ['-p', `${redis.port}`, 'mset', ...records.flat()], {
      env: { ...process.env, REDISCLI_AUTH: new URL(redis.url).password },
    });

    const team = { TSDEPS_TEAM_INDEX: redis.url, TSDEPS_TEAM_FILES: files.url };
    const result = succeeded(await project.tsdeps('configure', ['--locked'], team));
    expect(shown(result)).toEqual(AS_RELEASED);
    expect(result.stderr).not.toContain('warning[');
    expect(origin.requests).toEqual([]);
  },
);
