import { configDefaults, defineConfig } from 'vitest/config';

/** These replace modules with `vi.mock`, so each needs a process of its own. */
const MOCKING = ['packages/ckbfs/test/{faults,never-twice,resume}.test.ts'];
/** These need real servers; "pnpm test:live" runs them. */
const LIVE = ['**/test/live/**'];

const common = {
  maxWorkers: '100%',
  setupFiles: ['tooling/testing/src/setup.ts'],
  // Only there to end a hang: no test measures time.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};
const ssr = { resolve: { conditions: ['@x/source'] } };

export default defineConfig({
  test: {
    globalSetup: ['tooling/testing/src/global-setup.ts'],
    projects: [
      { ssr, test: { ...common, name: 'isolated', include: MOCKING } },
      {
        ssr,
        test: {
          ...common,
          // Files that share a process load and compile the packages only once.
          name: 'shared',
          isolate: false,
          include: ['{packages,tooling}/*/test/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...LIVE, ...MOCKING],
        },
      },
    ],
  },
});
