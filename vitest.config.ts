import { defineConfig } from 'vitest/config';

const shared = { testTimeout: 180_000, hookTimeout: 180_000, globalSetup: ['test/support/global-setup.ts'] };

export default defineConfig({
  test: {
    // The tests mostly wait for child processes, so the default of one worker less than the cores leaves one idle.
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/{system,windows}/**'] } },
      // These need the Debian packages that .ci/run installs.
      { test: { ...shared, name: 'system', include: ['test/system/**/*.test.ts'] } },
      {
        test: {
          ...shared,
          name: 'windows',
          // Wine starts each process slowly, and on a busy machine several times more so.
          testTimeout: 600_000,
          include: ['test/windows/**/*.test.ts'],
          globalSetup: ['test/support/windows-setup.ts'],
        },
      },
      { test: { ...shared, name: 'compare', include: ['scripts/compare-packages.ts'], maxConcurrency: 2 } },
    ],
  },
});
