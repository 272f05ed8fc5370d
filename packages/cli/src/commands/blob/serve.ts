/** `blob serve`. @module */
import type { SyncResult } from '@x/ddrp-blob';
import { openStore, type ServeOptions, serveStore } from '@x/ddrp-blob/node';
import { formatHex } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { usageError } from '../../shell/exit.ts';
import { count } from '../../shell/format.ts';
import { type ServerFlags, serverOptions } from '../../shell/server.ts';
import { findOwner, type OwnerFlags } from './ownership.ts';

interface ServeFlags extends OwnerFlags, ServerFlags, Omit<ServeOptions, 'owner' | keyof ServerFlags> {}

/** Returns once the server listens. Its socket then keeps the process running. */
export async function serve(context: Context, directory: string, flags: ServeFlags): Promise<Report> {
  const { acceptUpdates = false } = flags;
  if (!acceptUpdates && (flags.publicKey ?? flags.rpc) !== undefined) {
    throw usageError('--public-key and --rpc verify pushed updates, so they need --accept-updates');
  }
  const store = await openStore(directory, { profile: flags.profile, create: acceptUpdates });
  const names = await store.names({ onDamaged: (_, error) => context.warn(error.message) });

  function onUpdate({ header, changed, formerKey }: SyncResult): void {
    context.note(`updated ${header.name}: ${count(changed.length, 'sector')} changed`);
    if (formerKey) context.warn(`the key of ${header.name} changed; it was ${formatHex(formerKey)}`);
  }

  const { url } = await serveStore(store, {
    ...flags,
    ...serverOptions(flags),
    owner: await findOwner(context, flags, store.profile),
    onUpdate,
    onError: (error) => context.warn(error instanceof Error ? error.message : String(error)),
  });
  const mode = acceptUpdates ? 'accepting verified updates' : 'read-only';
  context.note(`Serving ${count(names.length, 'name')}, ${mode}. Press Ctrl-C to stop.`);
  return { json: { url, profile: store.profile, acceptUpdates }, text: () => [url] };
}
