/** The bundle service. service-mock.test.ts holds it to the recorded exchanges. */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { hex, serve, sha256Hex } from '@x/testing';
import { openBundle } from '../../src/index.ts';

export const OWNER = '0x1532567b0D5Ee7528c8205b68e6f5B74B6Be485c';
export const BUNDLER = '0x00000000000000000000000000000000000000B1';
const UNSIGNED = ['x-bundle-name', 'x-bundle-max-bundle-files'];
const REQUIRED = {
  createBundle: ['Name'],
  uploadBundle: ['Name', 'File-Sha256'],
  uploadObject: ['File-Name', 'Content-Type', 'File-Sha256'],
};

class Refusal {
  constructor(code, message, status = 400) {
    this.reply = { status, body: JSON.stringify({ code, message }) };
  }
}

function refuseIf(condition, code, message, status = 400) {
  if (condition) throw new Refusal(code, message, status);
}

/** Written apart from the client's signing, so that the two check each other. */
export function digestOf(path, headers) {
  const names = Object.keys(headers)
    .filter((name) => /^(content-type$|x-bundle-)/.test(name) && !UNSIGNED.includes(name))
    .sort();
  const fold = (value) => value.replace(/(?:(?!\ufeff)[\s\x85])+/g, ' ').replace(/^ | $/g, '');
  const lines = names.map((name) => `${name}:${fold(headers[name])}\n`).join('');
  const hash = keccak_256(Buffer.from(`POST\n${path}\n\n${lines}${headers.host}\n\n${names.join(';')}`));
  return keccak_256(Buffer.concat([Buffer.from('\x19Ethereum Signed Message:\n32'), hash]));
}

function isFromOwner(path, headers) {
  refuseIf(!/^[0-9a-f]{128}0[01]$/.test(headers.authorization), 10001, 'Invalid signature');
  const signature = Buffer.from(
    headers.authorization.slice(128) + headers.authorization.slice(0, 128),
    'hex',
  );
  const key = secp256k1.recoverPublicKey(signature, digestOf(path, headers), { prehash: false });
  const address = keccak_256(secp256k1.Point.fromBytes(key).toBytes(false).subarray(1)).subarray(12);
  return `0x${hex(address)}` === OWNER.toLowerCase();
}

async function fileOf(headers, body) {
  const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
  refuseIf(typeof form.get('file') === 'string', 400, 'reading file "file" failed: http: no such file');
  return new Uint8Array(await form.get('file').arrayBuffer());
}

class Service {
  bundles = new Map();
  onChain = new Set();
  rule = { maxFiles: 1000, maxSize: 2 ** 30 };
  #automatic = 0;

  get open() {
    return [...this.bundles.values()].find(({ status }) => status === 0);
  }

  /** The bundler's turn: finalized bundles reach `status`. */
  submit(status = 2) {
    for (const bundle of this.bundles.values()) {
      if (bundle.status !== 1 && bundle.status !== 2) continue;
      bundle.status = status;
      this.onChain.add(bundle.name);
    }
  }

  async answer(method, path, headers, body) {
    const [, , call, ...parts] = path.split('/').map(decodeURIComponent);
    if (method === 'HEAD') return { status: 404 };
    if (call === 'bundlerAccount') {
      refuseIf(method === 'GET', 405, 'method GET is not allowed, but [POST] are', 405);
      return { body: JSON.stringify({ address: BUNDLER }) };
    }
    if (method === 'GET') return this.#query(call, parts);
    for (const name of REQUIRED[call] ?? []) {
      refuseIf(
        !headers[`x-bundle-${name.toLowerCase()}`],
        602,
        `X-Bundle-${name} in header is required`,
        422,
      );
    }
    const file = call.startsWith('upload') ? await fileOf(headers, body) : undefined;
    const isOwner = isFromOwner(path, headers);
    const lifetime = headers['x-bundle-expiry-timestamp'] - Date.now() / 1000;
    refuseIf(!(lifetime >= 0 && lifetime <= 604_800), 10000, 'Invalid expiry timestamp');
    const name = headers['x-bundle-name'];
    if (call === 'finalizeBundle')
      refuseIf(!isOwner || !this.bundles.has(name), 10007, 'Invalid bundle owner');
    refuseIf(!isOwner, 10001, 'signer is not the owner of the bucket');
    return (await this[call]({ name, bucket: headers['x-bundle-bucket-name'], headers, file })) ?? {};
  }

  #query(call, [bucketName, name, ...objectName]) {
    const bundle = call === 'queryBundlingBundle' ? this.open : this.bundles.get(name);
    if (bundle === undefined) return { status: 404 };
    if (call.startsWith('query')) {
      const { name: bundleName, errorMessage, objects, size, status } = bundle;
      const record = {
        bucketName,
        bundleName,
        createdTimestamp: 1797847125,
        errorMessage,
        files: objects.size,
        size,
        status,
      };
      return { body: JSON.stringify(record) };
    }
    refuseIf(objectName.join('/') === '', 400, 'invalid params');
    const object = bundle.objects.get(objectName.join('/'));
    return object === undefined ? { status: 404 } : { body: object.content };
  }

  #checkNewName(name) {
    refuseIf(name.startsWith('bundle-'), 10006, 'Invalid bundle name');
    refuseIf(Buffer.byteLength(name) > 128, 10006, 'bundle name length should be less than 128');
    refuseIf(name.includes('/'), 10006, "bundle name should not contain '/'");
    refuseIf(this.onChain.has(name), 10012, 'Object exists');
  }

  #record(name, fields = {}) {
    this.bundles.set(name, { name, status: 0, size: 0, errorMessage: '', objects: new Map(), ...fields });
    return this.bundles.get(name);
  }

  createBundle({ name, bucket }) {
    this.#checkNewName(name);
    refuseIf(bucket === 'no-grant', 500, `bucket(no-grant) permission not granted for bundler(${BUNDLER})`);
    refuseIf(this.open, 500, 'a bundling bundle for the bucket already exists');
    this.#record(name);
  }

  finalizeBundle({ name }) {
    const bundle = this.bundles.get(name);
    refuseIf(bundle.status !== 0, 500, 'bundle status is not bundling');
    refuseIf(bundle.size === 0, 500, 'bundle files or size is 0');
    bundle.status = 1;
  }

  deleteBundle({ name }) {
    refuseIf(this.bundles.get(name)?.status === 1, 10014, 'Invalid bundle status');
    this.bundles.delete(name);
  }

  setBundleRule({ headers }) {
    const [maxFiles, maxSize] = ['files', 'size'].map((limit) =>
      Number(headers[`x-bundle-max-bundle-${limit}`]),
    );
    refuseIf(maxFiles > 1000 || maxSize > 2 ** 31, 10018, 'Invalid bundle rule params');
    this.rule = { maxFiles, maxSize, maxAge: Number(headers['x-bundle-max-finalize-time']) };
  }

  uploadObject({ bucket, headers, file }) {
    const [name, length, told] = [
      headers['x-bundle-file-name'],
      headers['content-length'],
      headers['x-bundle-file-sha256'],
    ];
    refuseIf(length === undefined, 10010, 'strconv.Atoi: parsing "": invalid syntax');
    refuseIf(length > 2 ** 24, 10010, `file size exceeds limit, size=${length}`);
    const hashes = `calculatedHash=${sha256Hex(file)}, headerHash=${told}`;
    refuseIf(sha256Hex(file) !== told, 10010, `file hash does not match header hash, ${hashes}`);
    refuseIf(Buffer.byteLength(name) > 511, 10008, 'object name length should be less than 512');
    const tags = JSON.parse(headers['x-bundle-tags'] ?? '{}');
    const hasNumber = Object.values(tags).some((value) => typeof value === 'number');
    refuseIf(
      hasNumber,
      10010,
      'invalid tags, err=json: cannot unmarshal number into Go value of type string',
    );
    refuseIf(bucket === 'no-grant', 500, 'record not found', 500);
    const bundle = this.open ?? this.#record(`bundle-${++this.#automatic}`);
    refuseIf(bundle.objects.has(name), 10015, 'Object already exists');
    bundle.objects.set(name, { name, content: file, contentType: headers['x-bundle-content-type'], tags });
    bundle.size += file.length;
    if (bundle.name.startsWith('bundle-') && bundle.objects.size >= this.rule.maxFiles) bundle.status = 1;
    return { body: JSON.stringify({ bundleName: bundle.name }) };
  }

  async uploadBundle({ name, file }) {
    this.#checkNewName(name);
    const opened = await openBundle(file).catch(() => undefined);
    refuseIf(opened === undefined, 500, 'invalid version', 500);
    const isOver = opened.entries.length > this.rule.maxFiles || file.length > this.rule.maxSize;
    refuseIf(isOver, 10017, 'Bundle size or files exceeds limit');
    // The file is stored before the record is refused.
    if (this.bundles.has(name)) this.bundles.get(name).file = file;
    refuseIf(this.bundles.has(name), 500, 'name already recorded', 500);
    const objects = opened.entries.map(({ name, offset, size }) => [
      name,
      { content: file.subarray(offset, offset + size) },
    ]);
    this.#record(name, { status: 1, size: file.length, file, objects: new Map(objects) });
  }
}

/**
 * Each item of `faults` befalls one signed request: `lose-reply`, `lose-request`, `late` (the reply
 * is lost and the request takes effect only just before the next one), or an HTTP status.
 */
export async function serveService({ sealsAtOnce = false } = {}) {
  const service = new Service();
  const faults = [];
  const delayed = [];
  const server = await serve(async (request, response, body) => {
    const utf8 = ([name, value]) => [name, Buffer.from(value, 'latin1').toString()];
    const headers = Object.fromEntries(Object.entries(request.headers).map(utf8));
    const answer = () =>
      service
        .answer(request.method, request.url, headers, body)
        .catch((error) => error.reply ?? Promise.reject(error));
    const isSigned = 'authorization' in headers;
    const fault = isSigned ? faults.shift() : undefined;
    if (isSigned) await delayed.shift()?.();
    if (fault === 'late') delayed.push(answer);
    if (typeof fault === 'number') return response.writeHead(fault).end('<html>from a proxy</html>');
    if (fault === 'lose-reply') await answer();
    if (fault !== undefined) return request.socket.destroy();
    const reply = await answer();
    if (sealsAtOnce) service.submit(3);
    return response.writeHead(reply.status ?? 200).end(reply.body);
  });
  const posts = () => server.requests.filter(({ method }) => method === 'POST').length;
  return { ...server, url: `${server.url}/v1`, service, faults, posts };
}
