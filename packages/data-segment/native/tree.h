// Filecoin's piece tree, on any kernel.
#pragma once

#include "kernel.h"

// The tallest subtree that one call takes. It covers 1 GiB.
enum { MAX_HEIGHT = 25 };

typedef struct {
  const Kernel *kernel;
  // By height, the root of a subtree that holds only zeros.
  uint8_t zero_roots[MAX_HEIGHT + 1][NODE_SIZE];
} Hasher;

void init_hasher(Hasher *hasher, const Kernel *kernel);

// How many payload bytes fit under a node at `height`, which is at least 2.
static inline size_t capacity_at(unsigned height) { return (size_t)BLOCK_SIZE << (height - 2); }

// Writes the parents of `count` pairs. `parents` may be the same address as `pairs`.
void hash_pairs(const Kernel *kernel, const uint8_t *pairs, size_t count, uint8_t *parents);

// Writes the root at `height` over a payload of at most `capacity_at(height)` bytes, followed by zeros.
void hash_subtree(const Hasher *hasher, const uint8_t *payload, size_t length, unsigned height, uint8_t *root);
