import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  ssr: { resolve: { conditions: ['@x/source'] } },
  test: {
    include: ['{packages,tooling}/*/test/**/*.test.ts'],
    // These need real servers; "pnpm test:live" runs them.
    exclude: [...configDefaults.exclude, '**/test/live/**'],
    maxWorkers: '100%',
    globalSetup: ['tooling/testing/src/global-setup.ts'],
    setupFiles: ['tooling/testing/src/setup.ts'],
    // Only there to end a hang: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
