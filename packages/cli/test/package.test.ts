import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededBytes, testExamples, WORKSPACE } from '@x/testing';

testExamples(new URL('../README.md', import.meta.url));
testExamples(new URL('../../../docs/command-line.md', import.meta.url));
testExamples(new URL('../../../docs/contracts.md', import.meta.url));
testExamples(new URL('../../../docs/ipfs-tools.md', import.meta.url));
testExamples(new URL('../../../README.md', import.meta.url), () => ({
  files: Object.fromEntries(
    ['LICENSE', 'docs/errors.md'].map((name) => [name, readFileSync(join(WORKSPACE, name))]),
  ),
  // Building again would rewrite files under other tests. The release rehearsal runs these lines as they stand.
  rewrite: (page) => page.replaceAll(/npx -y pnpm@\S+ --silent /g, ''),
}));
testExamples(new URL('../../../docs/archives.md', import.meta.url), () => ({
  files: { 'photos/cat.jpg': seededBytes(50_000), 'photos/trips/rome.mp4': seededBytes(6_000_000) },
}));
