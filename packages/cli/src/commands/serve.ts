/** `serve`: the files of any source over HTTP. @module */
import { serveFiles } from '@x/gateway/node';
import type { OpenedFiles } from '@x/inspect';
import { isStowageError } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../shell/command.ts';
import { collectGarbageSooner, freezeYoungGeneration } from '../shell/heap.ts';
import { type ServerFlags, serverOptions, withServerFlags } from '../shell/server.ts';
import { CHECKED_AGAINST, type SourceFlags, withSourceFlags, withSources } from './sources.ts';

type ServeFlags = SourceFlags & ServerFlags;

export function define(command: Command): void {
  runs(withSourceFlags(withServerFlags(command, 512)), 'serve site.deal --port 8080', serve);
}

/** Returns once the server listens. Its socket then keeps the process running. */
function serve(context: Context, sources: string[], flags: ServeFlags): Promise<Report> {
  return new Promise((resolve, reject) => {
    async function use(files: OpenedFiles): Promise<never> {
      resolve(await start(context, files, flags));
      // The sources are closed when this returns, and must stay open until the process ends.
      return new Promise(() => {});
    }
    // Each thread would take memory, and make every download read further ahead.
    withSources(context, sources, flags, use, { usesThreads: false }).catch(reject);
  });
}

async function start(context: Context, files: OpenedFiles, flags: ServeFlags): Promise<Report> {
  function onError(error: unknown, request?: Request): void {
    const place = request === undefined ? '' : `${new URL(request.url).pathname}: `;
    context.warn(place + (isStowageError(error) ? `${error.message} [${error.code}]` : String(error)));
  }
  // Many downloads leave much garbage, which would otherwise be most of the process's memory.
  collectGarbageSooner();
  freezeYoungGeneration();
  const routes = files.createRoute && [await files.createRoute({ onError })];
  const { url } = await serveFiles(files, { ...serverOptions(flags), routes, onError });
  const { trust, id } = files;
  context.note(`Each file is checked before it is sent, ${CHECKED_AGAINST[trust]}. Press Ctrl-C to stop.`);
  return { json: { url, trust, id }, text: () => [url] };
}
