// SHA-256 in 32 lanes, as two vectors of 16. Nodes are word-sliced: a vector holds the same word of
// 16 different nodes, so the rounds read like the scalar ones in FIPS 180-4. The two vectors are
// independent, which keeps the CPU busy while one of them waits for a result.
//
// The code uses the compiler's vector types and only one intrinsic. With PORTABLE_AVX512 defined it
// is compiled for ordinary x86-64 instead, which lets the tests run it on a CPU without AVX-512.
#ifdef __x86_64__
#include <immintrin.h>
#include <string.h>

#include "cpu.h"
#include "kernel.h"
#include "sha256-constants.h"

#ifdef PORTABLE_AVX512
#define TARGET
#else
#define TARGET __attribute__((target("avx512f")))
#endif
#define INLINE static inline __attribute__((always_inline)) TARGET

enum { WIDTH = 16, GROUPS = 2 };

typedef uint32_t Vector __attribute__((vector_size(4 * WIDTH), may_alias));

// Word `word` of the nodes in one group of 16 lanes.
#define WORD(nodes, group, word) (((Vector *)(nodes)->bytes)[8 * (group) + (word)])

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Vector){__VA_ARGS__})
#endif

// Any function of three bits is one instruction, which compilers do not always find by themselves.
// Bit 4a + 2b + c of the truth table is the result for the bits a, b and c.
enum { XOR = 0x96, CHOICE = 0xca, MAJORITY = 0xe8 };
#ifdef PORTABLE_AVX512
INLINE Vector LOGIC(unsigned table, Vector a, Vector b, Vector c) {
  Vector result = {0};
  UNROLL for (int i = 0; i < 8; i++) {
    if (table >> i & 1) result |= (i & 4 ? a : ~a) & (i & 2 ? b : ~b) & (i & 1 ? c : ~c);
  }
  return result;
}
#else
#define LOGIC(table, a, b, c) (Vector) _mm512_ternarylogic_epi32((__m512i)(a), (__m512i)(b), (__m512i)(c), table)
#endif

INLINE Vector rotate(Vector x, unsigned bits) { return x >> bits | x << (32 - bits); }

INLINE Vector swap_bytes(Vector x) { return LOGIC(CHOICE, (Vector){0} + 0xff00ff00, rotate(x, 8), rotate(x, 24)); }

// Transposes a 16 × 16 matrix of words, by interleaving its upper and lower half four times.
INLINE void transpose(Vector rows[WIDTH]) {
  UNROLL for (int step = 0; step < 4; step++) {
    Vector next[WIDTH];
    UNROLL for (int i = 0; i < 8; i++) {
      const Vector a = rows[i], b = rows[i + 8];
      next[2 * i] = SHUFFLE(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      next[2 * i + 1] = SHUFFLE(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    }
    UNROLL for (int i = 0; i < WIDTH; i++) rows[i] = next[i];
  }
}

// Reads 64 bytes for each of 16 lanes, as little-endian words.
INLINE void load_sliced(const uint8_t *bytes, size_t stride, Vector words[WIDTH]) {
  UNROLL for (int lane = 0; lane < WIDTH; lane++) memcpy(&words[lane], bytes + lane * stride, 64);
  transpose(words);
}

// Fr32: the two leaves are the 2 × 254 bits that start `first_bit` bits into the words.
INLINE void cut_leaves(const Vector words[WIDTH], unsigned first_bit, Nodes pair[2], int group) {
  UNROLL for (int i = 0; i < 16; i++) {
    const unsigned bit = first_bit + 254 * (i / 8) + 32 * (i % 8), at = bit / 32, shift = bit % 32;
    Vector word = words[at] >> shift;
    if (shift > 0 && at + 1 < WIDTH) word |= words[at + 1] << (32 - shift);
    if (i % 8 == 7) word &= 0x3fffffff;
    WORD(&pair[i / 8], group, i % 8) = swap_bytes(word);
  }
}

TARGET static void load_blocks(const uint8_t *blocks, size_t stride, Nodes leaves[4]) {
  for (int group = 0; group < GROUPS; group++, blocks += WIDTH * stride) {
    Vector words[WIDTH];
    load_sliced(blocks, stride, words);
    cut_leaves(words, 0, &leaves[0], group);
    // The third leaf starts at bit 508, which is bit 4 of byte 63.
    load_sliced(blocks + 63, stride, words);
    cut_leaves(words, 4, &leaves[2], group);
    // The CPU cannot follow 32 streams on its own. A prefetch past the payload's end is harmless.
    for (int lane = 0; lane < WIDTH; lane++) {
      const uintptr_t next = (uintptr_t)blocks + lane * stride + BLOCK_SIZE;
      __builtin_prefetch((const void *)(next + 63));
      __builtin_prefetch((const void *)(next + 126));
    }
  }
}

TARGET static void load_pairs(const uint8_t *pairs, Nodes pair[2]) {
  for (int group = 0; group < GROUPS; group++) {
    Vector words[WIDTH];
    load_sliced(pairs + group * WIDTH * PAIR_SIZE, PAIR_SIZE, words);
    UNROLL for (int i = 0; i < 16; i++) WORD(&pair[i / 8], group, i % 8) = swap_bytes(words[i]);
  }
}

TARGET static void store(const Nodes *nodes, uint8_t *bytes) {
  // Both groups go through one transposition. Each row then holds one node from each group.
  Vector rows[WIDTH];
  UNROLL for (int i = 0; i < 16; i++) rows[i] = swap_bytes(WORD(nodes, i / 8, i % 8));
  transpose(rows);
  UNROLL for (int lane = 0; lane < WIDTH; lane++) {
    memcpy(bytes + lane * NODE_SIZE, &rows[lane], NODE_SIZE);
    memcpy(bytes + (lane + WIDTH) * NODE_SIZE, (const uint8_t *)&rows[lane] + NODE_SIZE, NODE_SIZE);
  }
}

// Adds in exactly this order. A compiler would regroup the sums, and make a round wait for its latest term first.
INLINE Vector add(Vector x, Vector y) {
  Vector sum = x + y;
#ifndef PORTABLE_AVX512
  __asm__("" : "+v"(sum));
#endif
  return sum;
}

// Round `i`. The eight variables stay where they are, and their roles move on by one each round.
// A round that runs alone leaves the CPU waiting, so it spends one more instruction to finish sooner.
INLINE void run_round(Vector state[8], unsigned i, Vector input, bool runs_alone) {
#define ROLE(n) state[((n) - i) % 8]
  const Vector a = ROLE(0), b = ROLE(1), c = ROLE(2), d = ROLE(3), e = ROLE(4), f = ROLE(5), g = ROLE(6);
  const Vector sigma0 = LOGIC(XOR, rotate(a, 2), rotate(a, 13), rotate(a, 22));
  const Vector sigma1 = LOGIC(XOR, rotate(e, 6), rotate(e, 11), rotate(e, 25));
  const Vector choice = LOGIC(CHOICE, e, f, g), majority = LOGIC(MAJORITY, a, b, c);
  const Vector early = add(ROLE(7), input);
  if (runs_alone) {
    ROLE(3) = add(add(add(d, early), choice), sigma1);
    ROLE(7) = add(add(majority, -d), sigma0) + ROLE(3);
  } else {
    const Vector sum = add(early, choice) + sigma1;
    ROLE(3) = d + sum;
    ROLE(7) = add(majority, sigma0) + sum;
  }
#undef ROLE
}

// The word of the message schedule that follows the 16 at `w`.
INLINE Vector next_word(const Vector *w) {
  const Vector sigma0 = LOGIC(XOR, rotate(w[1], 7), rotate(w[1], 18), w[1] >> 3);
  const Vector sigma1 = LOGIC(XOR, rotate(w[14], 17), rotate(w[14], 19), w[14] >> 10);
  return w[0] + sigma0 + w[9] + sigma1;
}

#define EACH_OF_8_IN_EACH_GROUP UNROLL for (int i = 0; i < 8; i++) UNROLL for (int g = 0; g < GROUPS; g++)
// Eight rounds to a loop keep the code small enough for the CPU's cache of decoded instructions.
#define EACH_8_ROUNDS(first, end) _Pragma("GCC unroll 1") for (int at = first; at < end; at += 8)

TARGET static void hash(const Nodes pair[2], Nodes *parent) {
  Vector state[GROUPS][8], midstate[GROUPS][8], schedule[GROUPS][64];
  EACH_OF_8_IN_EACH_GROUP {
    state[g][i] = (Vector){0} + INITIAL_STATE[i];
    schedule[g][i] = WORD(&pair[0], g, i);
    schedule[g][i + 8] = WORD(&pair[1], g, i);
  }

  EACH_8_ROUNDS(0, 48) EACH_OF_8_IN_EACH_GROUP {
    run_round(state[g], i, schedule[g][at + i] + ROUND_CONSTANTS[at + i], false);
    schedule[g][at + i + 16] = next_word(&schedule[g][at + i]);
    // Keeps the schedule in memory. gcc would hold it in registers, of which there are too few.
    __asm__ volatile("" : : "r"(schedule) : "memory");
  }
  EACH_8_ROUNDS(48, 64) EACH_OF_8_IN_EACH_GROUP {
    run_round(state[g], i, schedule[g][at + i] + ROUND_CONSTANTS[at + i], true);
  }
  EACH_OF_8_IN_EACH_GROUP midstate[g][i] = state[g][i] += INITIAL_STATE[i];

  EACH_8_ROUNDS(0, 64) EACH_OF_8_IN_EACH_GROUP {
    run_round(state[g], i, (Vector){0} + PADDING_INPUTS[at + i], true);
  }
  // Words are big-endian, so the two bits to cut are in the last word's lowest byte.
  EACH_OF_8_IN_EACH_GROUP WORD(parent, g, i) = (state[g][i] + midstate[g][i]) & (i == 7 ? ~0xc0u : ~0u);
}

TARGET static void compress(uint32_t *const states[], const uint8_t *const chunks[], unsigned streams, size_t count) {
  // A lane without a stream repeats the first, and its result is not used.
  const uint8_t *starts[WIDTH];
  Vector state[8], before[8], schedule[64];
  for (unsigned lane = 0; lane < WIDTH; lane++) {
    const unsigned stream = lane < streams ? lane : 0;
    starts[lane] = chunks[stream];
    for (int i = 0; i < 8; i++) before[i][lane] = states[stream][i];
  }
  UNROLL for (int i = 0; i < 8; i++) state[i] = before[i];

  for (size_t offset = 0; offset < count * CHUNK_SIZE; offset += CHUNK_SIZE) {
    Vector words[WIDTH];
    UNROLL for (int lane = 0; lane < WIDTH; lane++) {
      memcpy(&words[lane], starts[lane] + offset, CHUNK_SIZE);
      __builtin_prefetch((const void *)((uintptr_t)starts[lane] + offset + 4 * CHUNK_SIZE));
    }
    transpose(words);
    UNROLL for (int i = 0; i < 16; i++) schedule[i] = swap_bytes(words[i]);
    EACH_8_ROUNDS(0, 48) UNROLL for (int i = 0; i < 8; i++) {
      run_round(state, i, schedule[at + i] + ROUND_CONSTANTS[at + i], true);
      schedule[at + i + 16] = next_word(&schedule[at + i]);
    }
    EACH_8_ROUNDS(48, 64) UNROLL for (int i = 0; i < 8; i++) {
      run_round(state, i, schedule[at + i] + ROUND_CONSTANTS[at + i], true);
    }
    UNROLL for (int i = 0; i < 8; i++) before[i] = state[i] += before[i];
  }
  for (unsigned lane = 0; lane < streams; lane++) {
    for (int i = 0; i < 8; i++) states[lane][i] = before[i][lane];
  }
}

static bool is_supported(void) {
#ifdef PORTABLE_AVX512
  return true;
#else
  return cpu_has_avx512();
#endif
}

const Kernel AVX512_KERNEL = {"avx512", 5, is_supported, load_blocks, load_pairs, hash, store, compress};
#endif
