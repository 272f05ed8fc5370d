import { defineConfig } from 'vitest/config';

export default defineConfig({
  ssr: { resolve: { conditions: ['@x/source'] } },
  test: {
    include: ['packages/*/test/live/**/*.test.ts'],
    setupFiles: ['tooling/testing/src/setup.ts'],
    maxWorkers: '100%',
    testTimeout: 600_000,
    hookTimeout: 120_000,
  },
});
