/** Requests to a provider on behalf of a wallet, which cannot sign the bare hash that the usual scheme needs. @module */
import type { RequestSigner } from '@x/gf-bundle/http';
import { formatProviderTime, prepareRequest, withProviderErrors } from '@x/gf-bundle/internal';
import { type AbortOptions, formatHex, StowageError, unshared } from '@x/primitives';
import { type HttpOptions, httpError, sendRequest } from '@x/primitives/http';
import { addressOf, type Signer, signatureFrom } from './signer.ts';

interface Session {
  readonly key: CryptoKey;
  /** Tell the provider whose session it is. */
  readonly headers: Readonly<Record<string, string>>;
}

/** How long a provider honours a session key, in milliseconds. */
const LIFETIME = 24 * 3_600_000;
const RENEWAL_AGE = LIFETIME - 3_600_000;

/**
 * Makes a `sign` function for a wallet, for `openRemoteSource` or as a signer's `signRequest`. The wallet signs one
 * message a day for each provider, which registers a session key there. That key cannot leave the runtime's Web
 * Crypto, and signs the requests by the provider's GNFD2-EDDSA scheme.
 */
export function createSessionSigner(signer: Signer, options: HttpOptions & AbortOptions = {}): RequestSigner {
  const sessions = new Map<string, { started: number; opened: Promise<Session> }>();

  function sessionAt(provider: string): Promise<Session> {
    const known = sessions.get(provider);
    if (known !== undefined && Date.now() - known.started < RENEWAL_AGE) return known.opened;
    const opened = openSession(provider, signer, options);
    sessions.set(provider, { started: Date.now(), opened });
    opened.catch(() => sessions.delete(provider));
    return opened;
  }

  return async (request) => {
    const { key, headers } = await sessionAt(request.url.origin);
    const { times, digest } = prepareRequest({ ...request, headers: { ...request.headers, ...headers } });
    const signature = new Uint8Array(await crypto.subtle.sign('Ed25519', key, unshared(digest)));
    return { ...headers, ...times, authorization: `GNFD2-EDDSA, Signature=${formatHex(signature)}` };
  };
}

async function openSession(
  provider: string,
  signer: Signer,
  options: HttpOptions & AbortOptions,
): Promise<Session> {
  const { key, publicKey } = await generateKey();
  const address = addressOf(signer);
  const domain = globalThis.location?.origin ?? 'http://localhost';
  const expiry = formatProviderTime(Date.now() + LIFETIME);
  // The provider matches this text against a pattern. It wants a chain id there, but does not read it.
  const message = [
    `${domain} wants you to sign in with your BNB Greenfield account:`,
    address,
    `Register your identity public key ${publicKey}`,
    `URI: ${domain}`,
    'Version: 1',
    'Chain ID: 1017',
    `Issued At: ${formatProviderTime(Date.now())}`,
    `Expiration Time: ${expiry}`,
  ].join('\n');
  const signature = formatHex(await signatureFrom(() => signer.signMessage({ message }), options.signal));

  const identity = {
    'x-gnfd-user-address': address,
    'x-gnfd-app-domain': domain,
    'x-gnfd-app-reg-public-key': publicKey,
  };
  const headers = {
    ...identity,
    // A browser sets this one itself.
    origin: domain,
    'x-gnfd-expiry-timestamp': expiry,
    authorization: `GNFD1-ETH-PERSONAL_SIGN,SignedMsg=${message.replaceAll('\n', '\\n')},Signature=0x${signature}`,
  };
  const request = { method: 'POST', headers, repeatable: true, signal: options.signal };
  const send = withProviderErrors(options.fetch ?? fetch);
  const reply = await sendRequest(`${provider}/auth/update_key_v2`, request, { ...options, fetch: send });
  if (reply.status !== 200) throw httpError(reply);
  return { key, headers: identity };
}

async function generateKey(): Promise<{ key: CryptoKey; publicKey: string }> {
  try {
    const pair = (await crypto.subtle.generateKey('Ed25519', false, ['sign'])) as CryptoKeyPair;
    const publicKey = new Uint8Array(await crypto.subtle.exportKey('raw', pair.publicKey));
    return { key: pair.privateKey, publicKey: formatHex(publicKey) };
  } catch (cause) {
    const message =
      "a wallet's session needs Ed25519 in Web Crypto, which recent browsers have on HTTPS pages";
    throw new StowageError('BACKEND_UNAVAILABLE', message, { cause });
  }
}
