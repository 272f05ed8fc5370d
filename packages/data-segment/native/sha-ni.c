// SHA-256 with the CPU's SHA instructions. Each of them must wait several cycles for the one before,
// so several messages are interleaved. A node is kept as two vectors of four big-endian words, which
// is the form in which the instructions take a message.
#ifdef __x86_64__
#include <immintrin.h>

#include "cpu.h"
#include "kernel.h"
#include "sha256-constants.h"

#define TARGET __attribute__((target("sha,sse4.1")))
#define INLINE static inline __attribute__((always_inline)) TARGET

// Four lanes are faster than two, and eight do not fit the registers.
enum { LANE_BITS = 2, LANES = 1 << LANE_BITS };

// The first or second half of one lane's node.
#define HALF(nodes, lane, half) (((__m128i *)(nodes)->bytes)[2 * (lane) + (half)])
#define EACH_LANE UNROLL for (int lane = 0; lane < LANES; lane++)

// The SHA instructions want the eight variables in this order, from the highest word down.
typedef struct {
  __m128i abef, cdgh;
} State;

INLINE __m128i load(const void *bytes) { return _mm_loadu_si128(bytes); }

INLINE __m128i swap_bytes(__m128i words) {
  return _mm_shuffle_epi8(words, _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
}

// Clears the two highest bits of byte 31, given the second half of a node.
INLINE __m128i cut_to_254_bits(__m128i half) { return _mm_and_si128(half, _mm_setr_epi32(-1, -1, -1, ~0xc0)); }

// The 128 bits that start `bit` bits into a block.
INLINE __m128i bits_at(const uint8_t *block, unsigned bit) {
  const unsigned byte = bit / 8, shift = bit % 8;
  const __m128i low = load(block + byte);
  if (shift == 0) return low;
  // The byte after the block must not be read. Its bits would be cut off anyway.
  const __m128i high = byte + 16 < BLOCK_SIZE ? load(block + byte + 1) : _mm_srli_si128(low, 1);
  return _mm_or_si128(_mm_srli_epi64(low, shift), _mm_slli_epi64(high, 8 - shift));
}

TARGET static void load_blocks(const uint8_t *blocks, size_t stride, Nodes leaves[4]) {
  EACH_LANE UNROLL for (int i = 0; i < 4; i++) {
    const uint8_t *block = blocks + lane * stride;
    HALF(&leaves[i], lane, 0) = swap_bytes(bits_at(block, 254 * i));
    HALF(&leaves[i], lane, 1) = cut_to_254_bits(swap_bytes(bits_at(block, 254 * i + 128)));
  }
}

TARGET static void load_pairs(const uint8_t *pairs, Nodes pair[2]) {
  EACH_LANE UNROLL for (int i = 0; i < 4; i++) {
    HALF(&pair[i / 2], lane, i % 2) = swap_bytes(load(pairs + lane * PAIR_SIZE + 16 * i));
  }
}

TARGET static void store(const Nodes *nodes, uint8_t *bytes) {
  for (int i = 0; i < 2 * LANES; i++) {
    _mm_storeu_si128((void *)(bytes + 16 * i), swap_bytes(HALF(nodes, i / 2, i % 2)));
  }
}

INLINE State load_state(const uint32_t h[8]) {
  return (State){_mm_set_epi32(h[0], h[1], h[4], h[5]), _mm_set_epi32(h[2], h[3], h[6], h[7])};
}

// The variables a to d, and e to h, in their usual order.
INLINE __m128i first_words(State x) {
  return _mm_castps_si128(_mm_shuffle_ps(_mm_castsi128_ps(x.abef), _mm_castsi128_ps(x.cdgh), _MM_SHUFFLE(2, 3, 2, 3)));
}

INLINE __m128i last_words(State x) {
  return _mm_castps_si128(_mm_shuffle_ps(_mm_castsi128_ps(x.abef), _mm_castsi128_ps(x.cdgh), _MM_SHUFFLE(0, 1, 0, 1)));
}

INLINE State add_states(State x, State y) {
  return (State){_mm_add_epi32(x.abef, y.abef), _mm_add_epi32(x.cdgh, y.cdgh)};
}

INLINE void run_4_rounds(State *state, __m128i inputs) {
  state->cdgh = _mm_sha256rnds2_epu32(state->cdgh, state->abef, inputs);
  state->abef = _mm_sha256rnds2_epu32(state->abef, state->cdgh, _mm_unpackhi_epi64(inputs, inputs));
}

// The four words of the message schedule that follow the 16 at `w`.
INLINE __m128i next_words(const __m128i *w) {
  const __m128i sum = _mm_add_epi32(_mm_sha256msg1_epu32(w[0], w[1]), _mm_alignr_epi8(w[3], w[2], 4));
  return _mm_sha256msg2_epu32(sum, w[3]);
}

// The first block is the message. Two lanes take it at a time, because the schedules of more would push
// the states out of the registers.
INLINE void run_message_block(State state[2], const Nodes pair[2], int first_lane) {
  __m128i schedule[2][16];
  UNROLL for (int i = 0; i < 16; i++) UNROLL for (int lane = 0; lane < 2; lane++) {
    schedule[lane][i] = i < 4 ? HALF(&pair[i / 2], first_lane + lane, i % 2) : next_words(&schedule[lane][i - 4]);
    run_4_rounds(&state[lane], _mm_add_epi32(schedule[lane][i], load(&ROUND_CONSTANTS[4 * i])));
  }
}

// The second block is the same for all lanes, so they share each load of its words.
INLINE void run_padding_block(State state[LANES]) {
  UNROLL for (int i = 0; i < 64; i += 4) {
    const __m128i first = _mm_loadl_epi64((const void *)&PADDING_INPUTS[i]);
    EACH_LANE state[lane].cdgh = _mm_sha256rnds2_epu32(state[lane].cdgh, state[lane].abef, first);
    const __m128i second = _mm_loadl_epi64((const void *)&PADDING_INPUTS[i + 2]);
    EACH_LANE state[lane].abef = _mm_sha256rnds2_epu32(state[lane].abef, state[lane].cdgh, second);
  }
}

TARGET static void hash(const Nodes pair[2], Nodes *parent) {
  const State initial = load_state(INITIAL_STATE);
  State state[LANES], midstate[LANES];

  EACH_LANE state[lane] = initial;
  UNROLL for (int lane = 0; lane < LANES; lane += 2) run_message_block(&state[lane], pair, lane);
  EACH_LANE midstate[lane] = state[lane] = add_states(state[lane], initial);
  run_padding_block(state);

  EACH_LANE {
    const State sum = add_states(state[lane], midstate[lane]);
    HALF(parent, lane, 0) = first_words(sum);
    HALF(parent, lane, 1) = cut_to_254_bits(last_words(sum));
  }
}

// `streams` must be a constant, so that the loops over it are unrolled.
INLINE void compress_group(uint32_t *const states[], const uint8_t *const chunks[], int streams, size_t count) {
#define EACH_STREAM UNROLL for (int s = 0; s < streams; s++)
  State state[3], before[3];
  EACH_STREAM state[s] = load_state(states[s]);
  for (size_t offset = 0; offset < count * CHUNK_SIZE; offset += CHUNK_SIZE) {
    __m128i schedule[3][16];
    EACH_STREAM before[s] = state[s];
    UNROLL for (int i = 0; i < 16; i++) EACH_STREAM {
      schedule[s][i] = i < 4 ? swap_bytes(load(chunks[s] + offset + 16 * i)) : next_words(&schedule[s][i - 4]);
      run_4_rounds(&state[s], _mm_add_epi32(schedule[s][i], load(&ROUND_CONSTANTS[4 * i])));
    }
    EACH_STREAM state[s] = add_states(state[s], before[s]);
  }
  EACH_STREAM {
    _mm_storeu_si128((void *)states[s], first_words(state[s]));
    _mm_storeu_si128((void *)(states[s] + 4), last_words(state[s]));
  }
#undef EACH_STREAM
}

// Three streams are the fastest here, as each needs registers for its schedule.
TARGET static void compress(uint32_t *const states[], const uint8_t *const chunks[], unsigned streams, size_t count) {
  for (; streams >= 3; streams -= 3, states += 3, chunks += 3) compress_group(states, chunks, 3, count);
  if (streams == 2) compress_group(states, chunks, 2, count);
  if (streams == 1) compress_group(states, chunks, 1, count);
}

const Kernel SHA_NI_KERNEL = {"sha-ni", LANE_BITS, cpu_has_sha_ni, load_blocks, load_pairs, hash, store, compress};
#endif
