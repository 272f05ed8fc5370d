/** The mock chain and its provider, behind one `answer`. The provider keeps the real one's faults. */
import { createHash } from 'node:crypto';
import { MockChain } from './mock-chain.ts';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const xml = (root, members) =>
  `<${root}>${Object.entries(members)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('')}</${root}>`;
export const refusal = (status, Code) => new Response(xml('Error', { Code }), { status });

export class MockNetwork {
  chain;
  /** The providers' URLs by their ids. By default they are the node's own. */
  endpoints = undefined;
  /** If false, the provider takes uploads but never seals them. */
  seals = true;
  /** By object id: the segments at their places, and their hashes in the order in which they came. */
  uploads = {};
  /** Bytes downloaded, by bucket. */
  downloaded = {};
  sessions = new Set();

  constructor(balances) {
    this.chain = new MockChain(balances);
  }

  fetch = async (url, init) => this.answer(new Request(url, init));

  accepted() {
    return [
      this.chain.state,
      Object.values(this.uploads).map(({ hashes }) => hashes.length),
      this.sessions.size,
    ];
  }

  bytesOf(path) {
    return new Uint8Array(Buffer.concat(this.uploads[this.chain.state.objects[path].id].segments));
  }

  async answer(request) {
    const url = new URL(request.url);
    const body = Buffer.from(await request.arrayBuffer());
    if (!/^\/(cosmos|greenfield)\//.test(url.pathname)) return this.#answerAsProvider(request, url, body);
    const endpoints = this.endpoints ?? { 1: url.origin, 2: url.origin };
    return this.chain.answer(url, body.length > 0 ? JSON.parse(body) : undefined, endpoints);
  }

  #answerAsProvider({ method, headers }, { pathname, searchParams: query }, body) {
    const path = decodeURIComponent(pathname.slice(1));
    const [bucket] = path.split('/');
    const object = this.chain.state.objects[path];
    const sessionKey = headers.get('x-gnfd-app-reg-public-key');
    const scheme = headers.get('authorization')?.split(',')[0];
    const isSigned = scheme === 'GNFD1-ECDSA' || (scheme === 'GNFD2-EDDSA' && this.sessions.has(sessionKey));

    if (path === 'auth/update_key_v2') {
      this.sessions.add(sessionKey);
      return new Response(xml('UpdateUserPublicKeyResp', { Result: true }));
    }
    if (query.has('read-quota')) return new Response(xml('GetReadQuotaResult', this.#quotaOf(bucket)));
    if (query.has('object-meta'))
      return object ? new Response(metadataOf(bucket, object)) : refusal(404, 90010);
    const isDownload = method === 'GET' && query.size === 0;
    if (!isSigned && !(isDownload && object?.visibility.includes('PUBLIC'))) return refusal(400, 50001);
    if (object === undefined) return refusal(404, 20008);
    if (isDownload) return this.#download(bucket, path, headers.get('range'));

    const upload = this.uploads[object.id] ?? { segments: [], hashes: [] };
    if (query.has('upload-context'))
      return new Response(
        xml('QueryResumeOffset', { Offset: upload.hashes.length * this.chain.segmentSize }),
      );
    if (query.has('upload-progress')) {
      const step = upload.isDone ? 'payload is replicating' : 'meta is created onto the chain';
      return new Response(xml('QueryUploadProgress', { ProgressDescription: `object ${step}` }));
    }
    if (object.status !== 'CREATED') return refusal(400, 20003);
    if (upload.isDone) return refusal(409, 110006);
    return this.#receive(
      object,
      method === 'PUT' ? { segments: [], hashes: [] } : upload,
      method,
      query,
      body,
    );
  }

  /** A part's hash is appended whatever its offset is, so a part that comes twice spoils the object. */
  #receive(object, upload, method, query, body) {
    const { segmentSize } = this.chain;
    for (let start = 0; start < body.length; start += segmentSize) {
      const segment = body.subarray(start, start + segmentSize);
      upload.segments[(Number(query.get('offset')) + start) / segmentSize] = segment;
      upload.hashes.push(sha256(segment));
    }
    if (method === 'POST') this.uploads[object.id] = upload;
    if (query.get('complete') === 'false') return new Response();
    if (sha256(Buffer.concat(upload.hashes)).toString('base64') !== object.checksums[0])
      return refusal(406, 110004);
    this.uploads[object.id] = { ...upload, isDone: true };
    if (this.seals) this.chain.seal(object);
    return new Response();
  }

  #quotaOf(bucket) {
    const { paid = 0, free = 0 } = this.downloaded[bucket] ?? {};
    const ReadQuotaSize = this.chain.state.buckets[bucket].quota;
    return { ReadQuotaSize, ReadConsumedSize: paid, SPFreeReadQuotaSize: this.chain.freeQuota - free };
  }

  #download(bucket, path, range) {
    const bytes = this.bytesOf(path);
    const [first, last] = range.match(/\d+/g).map(Number);
    const part = bytes.subarray(first, last + 1);
    const { ReadQuotaSize, ReadConsumedSize, SPFreeReadQuotaSize } = this.#quotaOf(bucket);
    const paid = Math.min(part.length, ReadQuotaSize - ReadConsumedSize);
    const freeLeft = SPFreeReadQuotaSize - (part.length - paid);
    if (freeLeft < 0) return refusal(406, 30004);
    this.downloaded[bucket] = { paid: ReadConsumedSize + paid, free: this.chain.freeQuota - freeLeft };
    return new Response(part, { headers: { 'content-range': `bytes ${first}-${first + part.length - 1}` } });
  }
}

function metadataOf(BucketName, { id, size, status, visibility, checksums }) {
  const Visibility = visibility.includes('PUBLIC') ? 1 : 2;
  const info = xml('ObjectInfo', {
    BucketName,
    Id: id,
    PayloadSize: size,
    Visibility,
    ObjectStatus: Number(status === 'SEALED'),
  });
  const sums = checksums.map((checksum) => `<Checksums>${checksum}</Checksums>`).join('');
  return xml('GfSpGetObjectMetaResponse', { Object: info.replace('</ObjectInfo>', `${sums}$&`) });
}
