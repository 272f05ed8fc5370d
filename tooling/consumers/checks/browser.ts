import { mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '@x/testing';
import { type Browser, chromium, firefox } from 'playwright-core';

export const FIREFOX_DOWNLOADS = join(tmpdir(), `stowage-firefox-${process.pid}`);

/** Playwright's own profile already turns off most of Firefox's telemetry and updates. */
const FIREFOX_PREFERENCES = {
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'browser.region.update.enabled': false,
  'browser.region.network.url': '',
  'browser.topsites.contile.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'messaging-system.rsexperimentloader.enabled': false,
  'network.captive-portal-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
  // With no proxy and no name look-ups, whatever is left can reach no host.
  'network.proxy.type': 0,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
};

async function find(program: string): Promise<string> {
  const path = (await run('which', [program])).stdout.trim();
  if (path === '') throw new Error(`these checks need ${program}, which is not installed`);
  return path;
}

/** It can reach only 127.0.0.1. The variable CHROMIUM names the program. */
export async function launchChromium(): Promise<Browser> {
  const executablePath = await find(process.env.CHROMIUM ?? 'chromium');
  const args = ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath, args });
}

/**
 * An ordinary Firefox, driven through WebDriver BiDi. The variable FIREFOX names the program.
 * Playwright is held at 1.64, because later releases send a command that Firefox 153 does not know.
 */
export async function launchFirefox(): Promise<Browser> {
  mkdirSync(FIREFOX_DOWNLOADS, { recursive: true });
  const browser = await firefox.launch({
    downloadsPath: FIREFOX_DOWNLOADS,
    channel: 'moz-firefox',
    executablePath: await find(process.env.FIREFOX),
    firefoxUserPrefs: FIREFOX_PREFERENCES,
    // A release build ignores `services.settings.server` without the first of these.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1' },
  });
  return browser.on('disconnected', () => rmSync(FIREFOX_DOWNLOADS, { recursive: true, force: true }));
}
