/** Files that are recognised by their names alone. @module */
import { isLockFile } from '../lock.ts';

/** Partial files, staging folders and lock folders. The last form is the staging folder of earlier releases. */
const UNFINISHED = /^\.stowage-(?:[\w-]+\.(?:partial|lock)|(?!ignore$|config$)[A-Za-z0-9]{6})$/;
/** The command keeps a paid write's journal as `<network>-<payer>/<request hash>.json`. */
const JOURNAL = /(?:^|[\\/])[0-9a-f]{8}-[0-9a-f]{40,}[\\/][0-9a-f]{64}\.json$/;

const SECRET_NAMES = new RegExp(
  `^(?:${[
    String.raw`\.env(?:\.(?!example$|sample$|template$|dist$).+)?|.+\.env|\.envrc`,
    String.raw`\.(?:git|hg|svn|ssh|gnupg|aws|ckb-cli|npmrc|netrc|pypirc|htpasswd|git-credentials)`,
    'id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?',
    String.raw`.+\.(?:pem|key|p12|pfx|jks|keystore|kdbx)|wallet\.dat|UTC--.+--[0-9a-f]{40}`,
    String.raw`(?:.*[._-])?(?<!pub[._-]|public[._-])(?:key|privkey|privatekey|secrets?|mnemonic|credentials)(?:\.(?:txt|hex|json))?`,
  ].join('|')})$`,
  'i',
);

/** Says what a file is, if Stowage itself left it there while it worked. */
export function describeOwnFile(path: string, name: string, isFolder: boolean): string | undefined {
  if (UNFINISHED.test(name) && (isFolder || name.endsWith('.partial'))) return 'unfinished output';
  if (isLockFile(name)) return 'a lock of a Stowage command';
  return name.length === 69 && JOURNAL.test(path) ? 'the journal of a paid write' : undefined;
}

/** Whether files or folders of this name usually hold keys, passwords or a repository's history. */
export function isLikelySecret(name: string): boolean {
  return SECRET_NAMES.test(name);
}
