/**
 * A stand-in for a provider, written from the source of Curio 1.28 (pdp/handlers*.go). It keeps Curio's limits and
 * statuses, and sends real transactions to whichever chain it is given.
 * @module
 */
import { computePiece, parsePieceCid, pieceCid, pieceCidV1 } from '@x/data-segment';
import { CID } from 'multiformats/cid';
import { addressOf, CONTRACTS, callData, decode, fromHex, USDFC } from './evm.ts';

const MAX_PIECE_SIZE = 1_065_353_216;
const MAX_PIECES = 40;
const MAX_OFFENCES = 5;
const ADD_PIECES = 'addPieces(uint256,address,(bytes data)[],bytes)';
const NO_ADDRESS = `0x${'0'.repeat(40)}`;

const text = (status, message = '') => new Response(`${message}\n`, { status });
const created = (location) => new Response(null, { status: 201, headers: { location } });

export class MockProvider {
  /** The uploads, by v2 CID. */
  pieces = new Map();
  /** The CIDs that each data set holds. */
  dataSets = new Map();
  /** Requests to add to a set that it does not know. After five, Curio blocks the caller. */
  offences = 0;
  uploadCount = 0;
  /** Like Curio, it learns of an upload or a new data set only a moment later. */
  isSlow = true;
  /** Curio before 1.28.3 does not index the root of a deal with several segments. */
  isOld = false;
  /** Is asked first, and may answer in the provider's place. */
  intercept = () => undefined;
  #learned = new Set();

  constructor(id, chain) {
    this.id = id;
    this.chain = chain;
  }

  async answer(request, path) {
    const route = `${request.method} ${path}`;
    const intercepted = await this.intercept(route, request);
    if (intercepted) return intercepted;
    if (this.offences >= MAX_OFFENCES) return text(429, 'too many invalid requests');
    const routes = [
      [/^GET \/pdp\/ping$/, () => text(200, 'curio-pdp')],
      [/^POST \/pdp\/piece$/, async () => this.#offer(await request.json())],
      [/^PUT \/pdp\/piece\/upload\/(\w+)$/, (cid) => this.#upload(cid, request)],
      [/^GET \/pdp\/piece\?pieceCid=(\w+)$/, (cid) => this.#lookUp(this.pieces, cid)],
      [/^GET \/pdp\/data-sets\/(\d+)$/, (id) => this.#lookUp(this.dataSets, id)],
      [/^POST \/pdp\/data-sets\/create-and-add$/, async () => this.#add(undefined, await request.json())],
      [/^POST \/pdp\/data-sets\/(\d+)\/pieces$/, async (id) => this.#add(id, await request.json())],
      [/^GET \/pdp\/data-sets\/created\/0x\w+$/, () => Response.json({ txStatus: 'confirmed', ok: true })],
      [/^GET .*\/pieces\/added\/0x\w+$/, () => Response.json({ txStatus: 'confirmed', addMessageOk: true })],
      [/^POST \/pdp\/data-sets\/(\d+)\/terminate$/, async (id) => this.#terminate(id, await request.json())],
      [/^(?:GET|HEAD) \/piece\/(\w+)$/, (cid) => this.#serve(cid, request)],
      [/^GET \/ipfs\/(\w+)\?format=raw$/, (cid) => this.#serveBlock(cid)],
    ];
    const [pattern, handle] = routes.find(([candidate]) => candidate.test(route)) ?? [];
    return pattern ? handle(...pattern.exec(route).slice(1)) : text(404, '404 page not found');
  }

  #offer({ pieceCid: cid }) {
    const { payloadSize } = parsePieceCid(cid);
    if (payloadSize === undefined) return text(400, 'Invalid request body: invalid pieceCid');
    if (payloadSize < 127) return text(400, 'piece data is below the minimum allowed size (127 bytes)');
    if (payloadSize > MAX_PIECE_SIZE) return text(413, 'piece data exceeds the maximum allowed size');
    return this.pieces.has(cid) ? Response.json({ pieceCid: cid }) : created(`/pdp/piece/upload/${cid}`);
  }

  async #upload(cid, request) {
    const bytes = new Uint8Array(await request.arrayBuffer());
    if (this.pieces.has(cid)) return text(409, 'Data has already been uploaded');
    if (bytes.length !== parsePieceCid(cid).payloadSize)
      return text(400, 'Piece size does not match the expected size');
    if (String(pieceCid(await computePiece(bytes))) !== cid)
      return text(400, 'Computed hash does not match expected hash');
    this.pieces.set(cid, bytes);
    this.uploadCount++;
    return new Response(null, { status: 204 });
  }

  #knows(table, key) {
    return table.has(key) && (!this.isSlow || this.#learned.has(key));
  }

  #lookUp(table, key) {
    const isKnown = this.#knows(table, key);
    if (table.has(key)) this.#learned.add(key);
    return isKnown ? Response.json({}) : text(404, 'not found');
  }

  async #add(id, { recordKeeper, pieces, extraData }) {
    if (id === undefined && recordKeeper?.toLowerCase() !== CONTRACTS.warmStorage)
      return text(403, 'recordKeeper address not allowed for public service');
    if (pieces.length === 0 || pieces.length > MAX_PIECES) return text(400, 'Too many or too few pieces');
    if (id !== undefined && !this.#knows(this.dataSets, id)) {
      this.offences++;
      return text(404, 'Data set not found');
    }
    const isUploaded = ({ pieceCid: cid, subPieces }) =>
      subPieces.length === 1 && subPieces[0].subPieceCid === cid && this.#knows(this.pieces, cid);
    if (!pieces.every(isUploaded)) return text(400, 'Failed to process request: subPiece CID not found');

    const cids = pieces.map((piece) => ({ data: CID.parse(piece.pieceCid).bytes }));
    const data = callData(ADD_PIECES, BigInt(id ?? 0), recordKeeper ?? NO_ADDRESS, cids, fromHex(extraData));
    const cleanupDeposit = id === undefined ? USDFC / 10n : 0n;
    let hash: string;
    try {
      hash = await this.chain.send(addressOf(this.id), CONTRACTS.verifier, data, cleanupDeposit);
    } catch (error) {
      return text(500, `Failed to send transaction: failed to estimate gas: ${error.message}`);
    }
    const set = id ?? (await this.#findCreated(extraData));
    this.dataSets.set(set, [...(this.dataSets.get(set) ?? []), ...pieces.map((piece) => piece.pieceCid)]);
    return created(`/pdp/data-sets/${id === undefined ? 'created' : `${id}/pieces/added`}/${hash}`);
  }

  async #findCreated(extraData) {
    const [creation] = decode('bytes,bytes', fromHex(extraData));
    const [payer, nonce] = decode('address,uint256,string[],string[],bytes', creation);
    return String(
      await this.chain.read(CONTRACTS.view, 'clientNonces(address,uint256)', 'uint256', payer, nonce),
    );
  }

  /** Curio only queues the request, so it answers 202 even if its transaction will fail. */
  async #terminate(id, { extraData }) {
    if (!this.dataSets.has(id)) return text(404, 'Data set not found');
    if (this.#learned.has(`terminated ${id}`)) return Response.json({ code: 0 }, { status: 409 });
    this.#learned.add(`terminated ${id}`);
    const data = callData('terminateService(uint256,bytes)', BigInt(id), fromHex(extraData));
    await this.chain.send(addressOf(this.id), CONTRACTS.warmStorage, data).catch(() => {});
    return new Response(null, { status: 202 });
  }

  #committed() {
    return [...this.dataSets.values()].flat().filter((cid) => this.pieces.has(cid));
  }

  #serve(asked, request) {
    const cid = this.#committed().find((held) =>
      [held, String(pieceCidV1(parsePieceCid(held)))].includes(asked),
    );
    if (cid === undefined) return text(asked.startsWith('baga') ? 500 : 404);
    const bytes = this.pieces.get(cid);
    const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.get('range') ?? '') ?? [];
    const part = bytes.subarray(Number(first ?? 0), last ? Number(last) + 1 : undefined);
    const range = first && {
      'content-range': `bytes ${first}-${Number(first) + part.length - 1}/${bytes.length}`,
    };
    const headers = { 'content-length': `${part.length}`, ...range };
    return new Response(request.method === 'HEAD' ? null : part, { status: first ? 206 : 200, headers });
  }

  #serveBlock(cid) {
    const has = (held) => Buffer.from(this.pieces.get(held)).includes(CID.parse(cid).bytes);
    return !this.isOld && this.#committed().some(has) ? text(200, 'block') : text(404, 'not found');
  }
}
