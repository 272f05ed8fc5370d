// Blocks differ in length, so each stream takes the next block as soon as it has finished one.
#include "blocks.h"

#include <string.h>

#include "sha256-constants.h"

// AVX-512 takes as long for one stream as for 16. For fewer than this, the SHA instructions are faster.
enum { MIN_WIDE_STREAMS = 9 };

typedef struct {
  // Where the digest goes. It is NULL while the stream has no block.
  uint8_t *digest;
  uint32_t state[8];
  // The chunks to hash next: first those that lie whole in the block, and then those in `tail`.
  const uint8_t *chunks;
  size_t count, tail_count;
  // The block's last bytes, with the padding.
  uint8_t tail[2 * CHUNK_SIZE];
} Stream;

static void start_block(Stream *stream, const uint8_t *block, size_t length, uint8_t *digest) {
  const size_t rest = length % CHUNK_SIZE;
  *stream = (Stream){.digest = digest, .chunks = block, .count = length / CHUNK_SIZE};
  memcpy(stream->state, INITIAL_STATE, sizeof INITIAL_STATE);
  // The padding is one set bit, zeros, and the length in eight bytes.
  stream->tail_count = rest + 1 + 8 <= CHUNK_SIZE ? 1 : 2;
  if (rest > 0) memcpy(stream->tail, block + length - rest, rest);
  stream->tail[rest] = 0x80;
  uint8_t *last = stream->tail + stream->tail_count * CHUNK_SIZE - 1;
  for (uint64_t bits = 8 * (uint64_t)length; bits > 0; bits >>= 8) *last-- = (uint8_t)bits;
}

// Moves on by `count` chunks: to the tail after the last whole one, and to the digest after the tail.
static void advance(Stream *stream, size_t count) {
  stream->count -= count;
  if (stream->count > 0) {
    stream->chunks += count * CHUNK_SIZE;
  } else if (stream->tail_count > 0) {
    stream->chunks = stream->tail;
    stream->count = stream->tail_count;
    stream->tail_count = 0;
  } else {
    for (int i = 0; i < DIGEST_SIZE; i++) stream->digest[i] = (uint8_t)(stream->state[i / 4] >> (24 - 8 * (i % 4)));
    stream->digest = NULL;
  }
}

void hash_blocks(const Kernel *wide, const Kernel *narrow, const uint8_t *bytes, const uint32_t *ranges,
                 size_t count, uint8_t *digests) {
  Stream streams[MAX_STREAMS] = {0};
  for (size_t next = 0;;) {
    uint32_t *states[MAX_STREAMS];
    const uint8_t *chunks[MAX_STREAMS];
    unsigned busy = 0;
    size_t step = SIZE_MAX;
    for (Stream *stream = streams; stream < streams + MAX_STREAMS; stream++) {
      if (stream->digest == NULL && next < count) {
        start_block(stream, bytes + ranges[2 * next], ranges[2 * next + 1], digests + next * DIGEST_SIZE);
        next++;
      }
      if (stream->digest == NULL) continue;
      if (stream->count < step) step = stream->count;
      states[busy] = stream->state;
      chunks[busy++] = stream->chunks;
    }
    if (busy == 0) return;
    (busy < MIN_WIDE_STREAMS ? narrow : wide)->compress(states, chunks, busy, step);
    for (Stream *stream = streams; stream < streams + MAX_STREAMS; stream++) {
      if (stream->digest != NULL) advance(stream, step);
    }
  }
}
