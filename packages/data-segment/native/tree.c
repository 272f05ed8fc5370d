// A payload is cut into batches, and a batch into one subtree for each lane. The lanes walk their
// subtrees depth first and in step, so Fr32 and all levels are one pass over the payload, and the
// nodes that wait for a sibling never leave the first-level cache.
#include "tree.h"

#include <string.h>

// A batch covers at most 1 MiB. Joining the lanes' roots leaves lanes idle, so it should be rare.
enum { BATCH_HEIGHT = 15 };

void init_hasher(Hasher *hasher, const Kernel *kernel) {
  hasher->kernel = kernel;
  uint8_t pair[PAIR_SIZE] = {0};
  for (unsigned height = 0; height <= MAX_HEIGHT; height++) {
    memcpy(hasher->zero_roots[height], pair, NODE_SIZE);
    hash_pairs(kernel, pair, 1, pair);
    memcpy(pair + NODE_SIZE, pair, NODE_SIZE);
  }
}

static void hash_pair_in_each_lane(const Kernel *kernel, const uint8_t *pairs, uint8_t *parents) {
  Nodes pair[2], parent;
  kernel->load_pairs(pairs, pair);
  kernel->hash(pair, &parent);
  kernel->store(&parent, parents);
}

void hash_pairs(const Kernel *kernel, const uint8_t *pairs, size_t count, uint8_t *parents) {
  const size_t lanes = (size_t)1 << kernel->lane_bits;
  for (; count >= lanes; count -= lanes, pairs += lanes * PAIR_SIZE, parents += lanes * NODE_SIZE) {
    hash_pair_in_each_lane(kernel, pairs, parents);
  }
  if (count == 0) return;
  uint8_t rest[MAX_LANES * PAIR_SIZE];
  memcpy(rest, pairs, count * PAIR_SIZE);
  memset(rest + count * PAIR_SIZE, 0, (lanes - count) * PAIR_SIZE);
  hash_pair_in_each_lane(kernel, rest, rest);
  memcpy(parents, rest, count * NODE_SIZE);
}

// Lane i computes the root at `height` over the payload at `payload + i * stride`.
static void hash_lanes(const Kernel *kernel, const uint8_t *payload, size_t stride, unsigned height, Nodes *roots) {
  Nodes children[2];
  if (height == 2) {
    Nodes leaves[4];
    kernel->load_blocks(payload, stride, leaves);
    kernel->hash(&leaves[0], &children[0]);
    kernel->hash(&leaves[2], &children[1]);
  } else {
    hash_lanes(kernel, payload, stride, height - 1, &children[0]);
    hash_lanes(kernel, payload + capacity_at(height - 1), stride, height - 1, &children[1]);
  }
  kernel->hash(children, roots);
}

// Shares a full subtree among 2^lane_bits lanes. If the kernel has more, they read past the subtree.
static void hash_batch(const Kernel *kernel, const uint8_t *payload, unsigned height, unsigned lane_bits, uint8_t *root) {
  Nodes roots;
  uint8_t layer[MAX_LANES * NODE_SIZE];
  hash_lanes(kernel, payload, capacity_at(height - lane_bits), height - lane_bits, &roots);
  kernel->store(&roots, layer);
  while (lane_bits-- > 0) hash_pairs(kernel, layer, (size_t)1 << lane_bits, layer);
  memcpy(root, layer, NODE_SIZE);
}

static bool is_zero(const uint8_t *bytes, size_t length) {
  return length == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, length - 1) == 0);
}

void hash_subtree(const Hasher *hasher, const uint8_t *payload, size_t length, unsigned height, uint8_t *root) {
  const Kernel *kernel = hasher->kernel;
  if (is_zero(payload, length)) {
    memcpy(root, hasher->zero_roots[height], NODE_SIZE);
  } else if (height - 2 <= kernel->lane_bits) {
    // There is at most one block for each lane. The copy gives every lane a whole block to read.
    uint8_t blocks[MAX_LANES * BLOCK_SIZE];
    memcpy(blocks, payload, length);
    memset(blocks + length, 0, capacity_at(2 + kernel->lane_bits) - length);
    hash_batch(kernel, blocks, height, height - 2, root);
  } else if (height <= BATCH_HEIGHT && length == capacity_at(height)) {
    hash_batch(kernel, payload, height, kernel->lane_bits, root);
  } else {
    const size_t half = capacity_at(height - 1), left = length < half ? length : half;
    uint8_t pair[PAIR_SIZE];
    hash_subtree(hasher, payload, left, height - 1, pair);
    hash_subtree(hasher, payload + left, length - left, height - 1, pair + NODE_SIZE);
    hash_pairs(kernel, pair, 1, root);
  }
}
