/**
 * A draft is a dag-pb node whose children are not hashed yet. Each link's CID is a placeholder that holds a block
 * number, and has the length of a real CID, so a draft has the size of the finished block and is finished in place.
 * @ipld/dag-pb would need a CID object for every link, three times over, which took most of the time for small files.
 * @module
 */
import { varint } from 'multiformats';
import { CID_SIZE, DIGEST_SIZE, encodeCid, RAW } from './block.ts';

export interface Link {
  readonly name: string;
  /** The number of the block that it points to. */
  readonly block: number;
  /** The bytes in that block and all blocks under it. */
  readonly dagSize: number;
}

/** The protobuf keys of a node and of a link: a field's number times eight, plus its wire type. */
const KEYS = { data: 0x0a, link: 0x12, cid: 0x0a, name: 0x12, dagSize: 0x18 } as const;
const PLACEHOLDER = encodeCid(RAW, new Uint8Array(DIGEST_SIZE));
const DIGEST_OFFSET = CID_SIZE - DIGEST_SIZE;
const BUFFER_SIZE = 2 ** 16;

const encoder = new TextEncoder();

export function draftSize(data: readonly number[], links: readonly Link[]): number {
  let size = fieldSize(data.length);
  for (const link of links) size += fieldSize(linkSize(link, utf8Length(link.name)));
  return size;
}

/** A list of drafts. They share buffers, because an array of its own would take more memory than a small draft. */
export class Drafts {
  readonly #buffers: Uint8Array[] = [];
  /** For each draft: the number of its buffer, and where in that it starts and ends. */
  readonly #places: number[] = [];
  #used = 0;

  /** Encodes a node, and returns its draft. */
  add(data: readonly number[], links: readonly Link[]): Uint8Array {
    const size = draftSize(data, links);
    if (this.#used + size > (this.#buffers.at(-1)?.length ?? 0)) {
      this.#buffers.push(new Uint8Array(Math.max(size, BUFFER_SIZE)));
      this.#used = 0;
    }
    this.#places.push(this.#buffers.length - 1, this.#used, this.#used + size);
    this.#used += size;
    const draft = this.at(this.#places.length / 3 - 1);
    encodeDraft(draft, data, links);
    return draft;
  }

  at(position: number): Uint8Array {
    const [buffer, start, end] = this.#places.slice(3 * position, 3 * position + 3);
    return (this.#buffers[buffer as number] as Uint8Array).subarray(start, end);
  }
}

function encodeDraft(draft: Uint8Array, data: readonly number[], links: readonly Link[]): void {
  let at = 0;
  function put(key: number, value: number): void {
    draft[at++] = key;
    varint.encodeTo(value, draft, at);
    at += varint.encodingLength(value);
  }

  // The sort is stable, so the parts of a file, which have no names, keep their order.
  for (const link of [...links].sort((a, b) => compareUtf8(a.name, b.name))) {
    const nameLength = utf8Length(link.name);
    put(KEYS.link, linkSize(link, nameLength));
    put(KEYS.cid, CID_SIZE);
    draft.set(PLACEHOLDER, at);
    for (let i = 0; i < 4; i++) draft[at + DIGEST_OFFSET + i] = link.block >>> (24 - 8 * i);
    at += CID_SIZE;
    put(KEYS.name, nameLength);
    if (nameLength > 0) encoder.encodeInto(link.name, draft.subarray(at));
    at += nameLength;
    put(KEYS.dagSize, link.dagSize);
  }
  put(KEYS.data, data.length);
  draft.set(data, at);
}

/** The numbers of the blocks that a draft links to. */
export function childrenOf(draft: Uint8Array): number[] {
  return cidOffsets(draft).map((offset) => blockAt(draft, offset));
}

/** @param digests has each block's digest, by block number. Those of the draft's children must be known. */
export function finishDraft(
  draft: Uint8Array,
  digests: Uint8Array,
  codecOf: (block: number) => number,
): Uint8Array {
  const node = draft.slice();
  for (const offset of cidOffsets(draft)) {
    const block = blockAt(draft, offset);
    node[offset + 1] = codecOf(block);
    node.set(digests.subarray(block * DIGEST_SIZE, (block + 1) * DIGEST_SIZE), offset + DIGEST_OFFSET);
  }
  return node;
}

function cidOffsets(draft: Uint8Array): number[] {
  const offsets: number[] = [];
  for (let at = 0; draft[at] === KEYS.link; ) {
    const [size, sizeLength] = varint.decode(draft, at + 1);
    at += 1 + sizeLength;
    offsets.push(at + fieldSize(CID_SIZE) - CID_SIZE);
    at += size;
  }
  return offsets;
}

function blockAt(draft: Uint8Array, cidOffset: number): number {
  let block = 0;
  for (let i = 0; i < 4; i++) block = 256 * block + (draft[cidOffset + DIGEST_OFFSET + i] as number);
  return block;
}

function linkSize({ dagSize }: Link, nameLength: number): number {
  return fieldSize(CID_SIZE) + fieldSize(nameLength) + 1 + varint.encodingLength(dagSize);
}

/** With its key and its length. */
function fieldSize(length: number): number {
  return 1 + varint.encodingLength(length) + length;
}

function isSurrogate(unit: number): boolean {
  return unit >= 0xd800 && unit <= 0xdfff;
}

function utf8Length(text: string): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) length += unit < 0x800 || isSurrogate(unit) ? 1 : 2;
  }
  return length;
}

/** dag-pb sorts names by their bytes. Unlike JavaScript, that puts an emoji after every other character. */
function compareUtf8(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
