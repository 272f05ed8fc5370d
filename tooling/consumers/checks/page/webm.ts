/** Makes a large video without an encoder. @module */

/** VP8 key frames of 16 by 16 pixels. A decoder ignores zeros after a frame. */
const RED = '9001009d012a1000100002c04c25a00274ba00039800feee431fee6c738b7057ff6d0fff5a1ffeb43fe940';
const BLUE = 'b001009d012a1000100002c04c25a00274010efe02ec00fef8472a3ff6d0ffff6d0ffff6d0ffa8ef06c914e480';

function uint(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes;
}

/** An EBML element. Every length takes eight bytes, so that no size depends on a value. */
function element(id: string, ...content: Buffer[]): Buffer {
  const length = uint(content.reduce((sum, part) => sum + part.length, 0));
  length[0] = 1;
  return Buffer.concat([Buffer.from(id, 'hex'), length, ...content]);
}

/** A WebM file with one frame each second. It is red, and blue in its last ten seconds. */
export function redThenBlue(seconds: number, bytesPerSecond: number): Buffer {
  const duration = Buffer.alloc(8);
  duration.writeDoubleBE(1000 * seconds);
  const info = element('1549a966', element('2ad7b1', uint(1_000_000)), element('4489', duration));
  const size = element('e0', element('b0', uint(16)), element('ba', uint(16)));
  const codec = element('86', Buffer.from('V_VP8'));
  const track = element(
    'ae',
    element('d7', uint(1)),
    element('73c5', uint(1)),
    element('83', uint(1)),
    codec,
    size,
  );
  const tracks = element('1654ae6b', track);

  const clusters = Array.from({ length: seconds }, (_, second) => {
    const block = Buffer.alloc(bytesPerSecond);
    block.write(`81000080${second < seconds - 10 ? RED : BLUE}`, 'hex');
    return element('1f43b675', element('e7', uint(1000 * second)), element('a3', block));
  });
  function cues(start: number): Buffer {
    const points = clusters.map(({ length }, second) => {
      const position = element('b7', element('f7', uint(1)), element('f1', uint(start + second * length)));
      return element('bb', element('b3', uint(1000 * second)), position);
    });
    return element('1c53bb6b', ...points);
  }
  const head = [info, tracks, cues(info.length + tracks.length + cues(0).length)];
  return Buffer.concat([
    element('1a45dfa3', element('4282', Buffer.from('webm'))),
    element('18538067', ...head, ...clusters),
  ]);
}
