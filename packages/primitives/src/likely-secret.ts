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

/**
 * Whether a file is likely to hold keys, passwords or a repository's history. It goes only by the names in
 * `path`, which has `/` between its parts. Use it to warn the user before files become public.
 * @example
 * ```js
 * import { isLikelySecret } from '@x/primitives';
 *
 * console.log(isLikelySecret('site/.git/config'), isLikelySecret('site/index.html')); // true false
 * ```
 */
export function isLikelySecret(path: string): boolean {
  return path.split('/').some((name) => SECRET_NAMES.test(name));
}
