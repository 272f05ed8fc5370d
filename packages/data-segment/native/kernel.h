// A kernel hashes several independent pairs of tree nodes at once, one in each of its lanes.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  NODE_SIZE = 32,
  PAIR_SIZE = 64,
  // Fr32 turns a block of 127 payload bytes into four leaves of 254 bits.
  BLOCK_SIZE = 127,
  MAX_LANES = 32,
  // SHA-256 takes a message in chunks of 64 bytes. A stream is one message that is being hashed.
  CHUNK_SIZE = 64,
  DIGEST_SIZE = 32,
  MAX_STREAMS = 16,
};

// One node for each lane. The layout is the kernel's own, so that nodes go from one level of the
// tree to the next without being converted.
typedef struct {
  _Alignas(64) uint8_t bytes[MAX_LANES * NODE_SIZE];
} Nodes;

typedef struct {
  const char *name;
  // The kernel has 2^lane_bits lanes.
  unsigned lane_bits;
  // Whether this CPU and operating system can run the functions below.
  bool (*is_supported)(void);
  // Lane i reads the block at `blocks + i * stride` and pads it into four leaves.
  void (*load_blocks)(const uint8_t *blocks, size_t stride, Nodes leaves[4]);
  // Lane i reads the two nodes at `pairs + i * PAIR_SIZE`.
  void (*load_pairs)(const uint8_t *pairs, Nodes pair[2]);
  // SHA-256 of each lane's two nodes, cut to 254 bits.
  void (*hash)(const Nodes pair[2], Nodes *parent);
  // Lane i writes its node at `bytes + i * NODE_SIZE`.
  void (*store)(const Nodes *nodes, uint8_t *bytes);
  // Plain SHA-256: stream i hashes `count` chunks at `chunks[i]` into the eight words at `states[i]`.
  void (*compress)(uint32_t *const states[], const uint8_t *const chunks[], unsigned streams, size_t count);
} Kernel;

extern const Kernel AVX512_KERNEL;
extern const Kernel SHA_NI_KERNEL;

// The loops in the kernels index arrays that must end up in registers.
#define UNROLL _Pragma("GCC unroll 16")
