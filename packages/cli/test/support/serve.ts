import { stowage } from '@x/testing';
import { onTestFinished } from 'vitest';

/** Runs `stowage serve` until the test ends, and gives its URL. */
export function startServer(sources: string[], cwd: string): Promise<string> {
  return new Promise((resolve, reject) => {
    function onSpawn(child) {
      onTestFinished(() => void child.kill());
      child.stdout.once('data', (report) => resolve(JSON.parse(report).url));
    }
    stowage(['serve', ...sources, '--json'], { cwd, onSpawn }).then(({ stderr }) =>
      reject(new Error(stderr)),
    );
  });
}
