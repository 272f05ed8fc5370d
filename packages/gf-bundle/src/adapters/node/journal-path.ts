import { encodeUtf8, formatHex, sha256 } from '@x/primitives';
import { journalPath as sharedJournalPath } from '@x/primitives/node';

/**
 * Gives the path at which the `stowage` command keeps the journal of one bundle name at one service.
 * @param directory by default `stowage/gf-bundle` under `$XDG_STATE_HOME` or `~/.local/state`.
 */
export function journalPath(
  { url, bucket, name }: { readonly url: string | URL; readonly bucket: string; readonly name: string },
  directory?: string,
): string {
  const hash = (text: string): string => formatHex(sha256(encodeUtf8(text)));
  const network = hash(new URL(url).host);
  const account = hash(bucket).slice(0, 40);
  return sharedJournalPath({ family: 'gf-bundle', network, account, write: hash(name) }, directory);
}
