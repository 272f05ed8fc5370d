import { defineConfig } from 'vite';

export default defineConfig({
  // Relative links, because GitHub Pages serves a project under its name.
  base: './',
  logLevel: 'warn',
  worker: { format: 'es' },
  build: { chunkSizeWarningLimit: 1000 },
});
