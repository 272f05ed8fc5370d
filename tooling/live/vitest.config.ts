import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['packages/*/test/live/**/*.test.ts'],
    exclude: ['**/node_modules/**'],
    globalSetup: [],
    testTimeout: 600_000,
  },
});
