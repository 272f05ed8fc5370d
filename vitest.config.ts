import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';

/** These replace modules with `vi.mock`, or measure the process, so each needs a process of its own. */
const ISOLATED = [
  'packages/ckbfs/test/{faults,never-twice,resume}.test.ts',
  'packages/cli/test/abort.test.ts',
];
/** These need real servers; "pnpm test:live" runs them. */
const LIVE = ['**/test/live/**'];

// Node parses these certificates at every start, and no test uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

const common = {
  // Tests are too short to repay the optimiser's inlining, and they make much garbage that dies young.
  execArgv: ['--no-turbo-inlining', '--min-semi-space-size=32', '--max-semi-space-size=32'],
  setupFiles: ['tooling/testing/src/setup.ts'],
  // Only there to end a hang: no test measures time.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};
const ssr = { resolve: { conditions: ['@x/source'] } };

export default defineConfig({
  test: {
    // Many tests wait for a timer or a server, so one more worker keeps every core busy.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { ssr, test: { ...common, name: 'isolated', include: ISOLATED } },
      {
        ssr,
        test: {
          ...common,
          // Files that share a process load and compile the packages only once.
          name: 'shared',
          isolate: false,
          include: ['{packages,tooling}/*/test/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...LIVE, ...ISOLATED],
        },
      },
    ],
  },
});
