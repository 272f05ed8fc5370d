import { run } from '@x/testing';
import { type Browser, chromium } from 'playwright-core';

/** It can reach only 127.0.0.1. The variable CHROMIUM names the program. */
export async function launchChromium(): Promise<Browser> {
  const executablePath = (await run('which', [process.env.CHROMIUM ?? 'chromium'])).stdout.trim();
  const args = ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath, args });
}
