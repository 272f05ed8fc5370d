// The baseline for piece commitments: Fr32, then one of hashtree's kernels, layer by layer over 256 KiB.
// It prints the root of a file. KERNEL is the function to call, since hashtree's own choice may be slower.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

void KERNEL(uint8_t *parents, const uint8_t *pairs, uint64_t count);

enum { BATCH_HEIGHT = 13, LEAVES = 1 << BATCH_HEIGHT, BATCH_PAYLOAD = LEAVES / 4 * 127 };

static _Alignas(64) uint8_t payload[BATCH_PAYLOAD + 8], layers[2][32 * LEAVES];
// By height, the left child that waits for its sibling.
static uint8_t waiting[64][32];

static uint64_t load(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, 8);
  return word;
}

static void pad(const uint8_t *restrict from, uint8_t *restrict to) {
  for (int block = 0; block < LEAVES / 4; block++, from += 127, to += 128) {
#pragma GCC unroll 16
    for (int i = 0; i < 16; i++) {
      const int bit = 254 * (i / 4) + 64 * (i % 4), shift = bit % 8;
      uint64_t word = load(from + bit / 8);
      if (shift > 0) word = word >> shift | load(from + bit / 8 + 8) << (64 - shift);
      if (i % 4 == 3) word &= UINT64_MAX >> 2;
      memcpy(to + 8 * i, &word, 8);
    }
  }
}

static void hash_layer(uint8_t *parents, const uint8_t *pairs, uint64_t count) {
  KERNEL(parents, pairs, count);
  for (uint64_t i = 0; i < count; i++) parents[32 * i + 31] &= 0x3f;
}

static void hash_pair(uint8_t *parent, const uint8_t *left, const uint8_t *right) {
  uint8_t pair[64];
  memcpy(pair, left, 32);
  memcpy(pair + 32, right, 32);
  hash_layer(parent, pair, 1);
}

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL) return 2;
  setvbuf(file, NULL, _IONBF, 0);

  uint64_t batches = 0;
  for (size_t length; (length = fread(payload, 1, BATCH_PAYLOAD, file)) > 0; batches++) {
    memset(payload + length, 0, BATCH_PAYLOAD - length);
    pad(payload, layers[0]);
    for (int level = 0; level < BATCH_HEIGHT; level++) {
      hash_layer(layers[(level + 1) % 2], layers[level % 2], LEAVES >> (level + 1));
    }
    uint8_t *node = layers[BATCH_HEIGHT % 2];
    int height = 0;
    for (; batches >> height & 1; height++) hash_pair(node, waiting[height], node);
    memcpy(waiting[height], node, 32);
  }
  // A smaller piece would have a root below the batch's.
  if (ferror(file) || batches < 2) return 1;

  // Fills the tree up to a power of two with subtrees of zeros.
  uint8_t zeros[32] = {0}, edge[32];
  for (int level = 0; level < BATCH_HEIGHT; level++) hash_pair(zeros, zeros, zeros);
  memcpy(edge, zeros, 32);
  int height = 0;
  for (; (UINT64_C(1) << height) < batches; height++) {
    if (batches >> height & 1) hash_pair(edge, waiting[height], edge);
    else hash_pair(edge, edge, zeros);
    hash_pair(zeros, zeros, zeros);
  }
  const uint8_t *root = batches >> height & 1 ? waiting[height] : edge;
  for (int i = 0; i < 32; i++) printf("%02x", root[i]);
  printf("\n");
}
