import { defineConfig } from 'vitest/config';

// Apart from `pnpm test`, because these install from the registry and need Chromium.
export default defineConfig({
  test: { include: ['checks/*.test.ts'], maxWorkers: '100%', testTimeout: 600_000, hookTimeout: 600_000 },
});
