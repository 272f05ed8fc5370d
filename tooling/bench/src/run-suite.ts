/** The process in which one suite runs. It sends each row to main.ts. @module */
import type { Suite } from './report.ts';

const [name, directory = ''] = process.argv.slice(2);
const { default: suite }: { default: Suite } = await import(`./suites/${name}.ts`);
for await (const row of suite(directory)) process.send?.(row);
