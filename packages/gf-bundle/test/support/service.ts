/**
 * The bundle service, faults included. service-mock.test.ts holds it to the recorded exchanges, and the
 * rest follows the source of node-real/greenfield-bundle-service at 088e52f, with its files on a local disk.
 */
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

/** MySQL's default collations ignore case and accents. */
const foldForMysql = (name) => name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** The bundler creates an object this many milliseconds after it is finalized, and finds it sealed after the second. */
const [CREATING_TIME, SEALING_TIME] = [1000, 4000];

export class Service {
  bundles = new Map();
  /** Files by path. The service saves one before it makes any record, and never replaces or deletes it. */
  disk = new Map();
  /** The bytes of each object on chain. */
  onChain = new Map();
  rule = { maxFiles: 1000, maxSize: 2 ** 30 };
  hasGrant = true;
  #automatic = 0;
  #options;

  /** With `sealsInTime`, bundles reach the chain as the clock runs. Otherwise the test calls `submit`. */
  constructor({ database = 'mysql', sealsInTime = false, checksSignatures = true } = {}) {
    this.#options = { isMysql: database === 'mysql', sealsInTime, checksSignatures };
  }

  get open() {
    return [...this.bundles.values()].find(({ status }) => status === 0);
  }

  /** The bundler's turn: finalized bundles reach `status`. */
  submit(status = 2, bundles = this.bundles.values()) {
    for (const bundle of bundles) {
      if (bundle.status !== 1 && bundle.status !== 2) continue;
      bundle.status = status;
      this.onChain.set(bundle.name, this.disk.get(bundle.name));
    }
  }

  /** For the fault harness: what has been recorded, without the statuses that time changes. */
  accepted() {
    return [...this.bundles.values()].map(({ name, objects }) => [name, [...objects.keys()]]);
  }

  async answer(request) {
    const url = new URL(request.url);
    const body = Buffer.from(await request.arrayBuffer());
    const headers = { ...Object.fromEntries(request.headers), host: url.host, 'content-length': body.length };
    const reply = await this.reply(request.method, url.pathname, headers, body);
    return new Response(reply.body, reply);
  }

  async reply(method, path, rawHeaders, body) {
    const utf8 = ([name, value]) => [name, Buffer.from(String(value), 'latin1').toString()];
    for (const bundle of this.#options.sealsInTime ? this.bundles.values() : []) {
      const age = Date.now() - bundle.changedAt;
      if (age >= CREATING_TIME) this.submit(age >= SEALING_TIME ? 3 : 2, [bundle]);
    }
    const headers = Object.fromEntries(Object.entries(rawHeaders).map(utf8));
    return this.#route(method, path, headers, body).catch((error) => error.reply ?? Promise.reject(error));
  }

  #find(records, name) {
    if (!this.#options.isMysql || records.has(name)) return records.get(name);
    return [...records].find(([other]) => foldForMysql(other) === foldForMysql(name))?.[1];
  }

  #save(path, bytes) {
    if (!this.disk.has(path)) this.disk.set(path, bytes);
    return this.disk.get(path);
  }

  #checkGrant(bucket, status) {
    const message = `bucket(${bucket}) permission not granted for bundler(${BUNDLER})`;
    refuseIf(bucket === 'no-grant' || !this.hasGrant, 500, message, status);
  }

  #insert(objects, object) {
    const tooLong = "Error 1406 (22001): Data too long for column 'content_type' at row 1";
    refuseIf(this.#options.isMysql && object.contentType.length > 64, 500, tooLong, 500);
    const duplicate = `Error 1062 (23000): Duplicate entry '${object.name}' for key 'idx_object_name'`;
    refuseIf(this.#find(objects, object.name), 500, duplicate, 500);
    objects.set(object.name, object);
  }

  /** An entry of an uploaded bundle is cut from the saved file, or later from the chain, and is then cached. */
  async #serve(bundle, { name, offset, size }) {
    const path = `${bundle.name}/${name}`;
    if (this.disk.has(path)) return this.disk.get(path);
    const file = this.disk.get(bundle.name);
    refuseIf(size === 0 && offset > 0, 500, `Invalid Range : start=${offset} end=${offset - 1}`, 500);
    if (size === 0) return this.#save(path, file);
    refuseIf(
      bundle.status === 2,
      500,
      'statusCode 400 : code : 30002  request-id  (Message: object unsealed)',
      500,
    );
    const entry = bundle.status === 1 ? (await openBundle(file)).find(name) : { offset, size };
    refuseIf(entry === undefined, 500, 'failed to get object from bundle: object not found', 500);
    return this.#save(path, file.subarray(entry.offset, entry.offset + entry.size));
  }

  async #route(method, path, headers, body) {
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
    const isOwner = !this.#options.checksSignatures || isFromOwner(path, headers);
    const lifetime = headers['x-bundle-expiry-timestamp'] - Date.now() / 1000;
    const isExpired = !(lifetime >= 0 && lifetime <= 604_800);
    refuseIf(this.#options.checksSignatures && isExpired, 10000, 'Invalid expiry timestamp');
    const name = headers['x-bundle-name'];
    if (call === 'finalizeBundle')
      refuseIf(!isOwner || !this.bundles.has(name), 10007, 'Invalid bundle owner');
    refuseIf(!isOwner, 10001, 'signer is not the owner of the bucket');
    return (await this[call]({ name, bucket: headers['x-bundle-bucket-name'], headers, file })) ?? {};
  }

  async #query(call, [bucketName, name, ...objectName]) {
    const bundle = call === 'queryBundlingBundle' ? this.open : this.#find(this.bundles, name);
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
    const object = this.#find(bundle.objects, objectName.join('/'));
    if (object === undefined) return { status: 404 };
    const headers = object.contentType === '' ? {} : { 'content-type': object.contentType };
    return { headers, body: await this.#serve(bundle, object) };
  }

  #checkNewName(name) {
    refuseIf(name.startsWith('bundle-'), 10006, 'Invalid bundle name');
    refuseIf(Buffer.byteLength(name) > 128, 10006, 'bundle name length should be less than 128');
    refuseIf(name.includes('/'), 10006, "bundle name should not contain '/'");
    refuseIf(this.onChain.has(name), 10012, 'Object exists');
  }

  #record(name, fields = {}) {
    const defaults = { status: 0, size: 0, errorMessage: '', objects: new Map(), changedAt: Date.now() };
    this.bundles.set(name, { name, ...defaults, ...fields });
    return this.bundles.get(name);
  }

  createBundle({ name, bucket }) {
    this.#checkNewName(name);
    this.#checkGrant(bucket, 400);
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
    refuseIf(bucket === 'no-grant' || !this.hasGrant, 500, 'record not found', 500);
    const bundle = this.open ?? this.#record(`bundle-${++this.#automatic}`);
    refuseIf(this.#find(bundle.objects, name), 10015, 'Object already exists');
    const content = this.#save(`${bundle.name}/${name}`, file);
    this.#insert(bundle.objects, { name, content, contentType: headers['x-bundle-content-type'], tags });
    bundle.size += content.length;
    if (bundle.name.startsWith('bundle-') && bundle.objects.size >= this.rule.maxFiles) bundle.status = 1;
    return { body: JSON.stringify({ bundleName: bundle.name }) };
  }

  async uploadBundle({ name, bucket, file }) {
    this.#checkNewName(name);
    const opened = await openBundle(file).catch(() => undefined);
    refuseIf(opened === undefined, 500, 'invalid version', 500);
    const isOver = opened.entries.length > this.rule.maxFiles || file.length > this.rule.maxSize;
    refuseIf(isOver, 10017, 'Bundle size or files exceeds limit');
    this.#save(name, file);
    this.#checkGrant(bucket, 500);
    const duplicate = `Error 1062 (23000): Duplicate entry '${bucket}-${name}' for key 'idx_bundle_name'`;
    refuseIf(this.#find(this.bundles, name), 500, duplicate, 500);
    const objects = new Map();
    for (const entry of opened.entries) this.#insert(objects, entry);
    this.#record(name, { status: 1, size: file.length, objects });
  }
}

/**
 * Each item of `faults` befalls one signed request: `lose-reply`, `lose-request`, `late` (the reply
 * is lost and the request takes effect only just before the next one), or an HTTP status.
 */
export async function serveService({ sealsAtOnce = false, ...options } = {}) {
  const service = new Service(options);
  const faults = [];
  const delayed = [];
  const server = await serve(async (request, response, body) => {
    const answer = () => service.reply(request.method, request.url, request.headers, body);
    const isSigned = 'authorization' in request.headers;
    const fault = isSigned ? faults.shift() : undefined;
    if (isSigned) await delayed.shift()?.();
    if (fault === 'late') delayed.push(answer);
    if (typeof fault === 'number') return response.writeHead(fault).end('<html>from a proxy</html>');
    if (fault === 'lose-reply') await answer();
    if (fault !== undefined) return request.socket.destroy();
    const reply = await answer();
    if (sealsAtOnce) service.submit(3);
    return response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
  });
  const posts = () => server.requests.filter(({ method }) => method === 'POST').length;
  return { ...server, url: `${server.url}/v1`, service, faults, posts };
}
