/* CKB's hash (BLAKE2b-256, RFC 7693, personalised) for a message of one block: all that a TypeID needs. */
#pragma once
#include "ckb.h"

static const uint64_t IV[8] = {
    0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
    0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
};

/* A digest of 32 bytes, no key, no tree, and "ckb-default-hash". */
static const uint64_t PARAMETERS[8] = {0x01010020, 0, 0, 0, 0, 0, 0x616665642d626b63, 0x687361682d746c75};

/* The order in which each round takes the message's words, a hex digit each. */
static const uint64_t SIGMA[10] = {
    0x0123456789abcdef, 0xea489fd61c02b753, 0xb8c052fdae367194, 0x7931dcbe265a40f8, 0x905724afe1bc683d,
    0x2c6a0b834d75fe19, 0xc51fed4a0763928b, 0xdb7ec13950f4862a, 0x6fe9b308c2d714a5, 0xa2847615fb9e3cd0,
};

/* The words that a round mixes: four columns, then four diagonals. */
static const uint16_t QUARTETS[8] = {0x048c, 0x159d, 0x26ae, 0x37bf, 0x05af, 0x16bc, 0x278d, 0x349e};

static uint64_t rotate(uint64_t word, int bits) { return word >> bits | word << (64 - bits); }

static void mix(uint64_t *v, uint16_t quartet, uint64_t x, uint64_t y) {
  uint64_t *a = v + (quartet >> 12), *b = v + (quartet >> 8 & 15);
  uint64_t *c = v + (quartet >> 4 & 15), *d = v + (quartet & 15);
  *a += *b + x, *d = rotate(*d ^ *a, 32), *c += *d, *b = rotate(*b ^ *c, 24);
  *a += *b + y, *d = rotate(*d ^ *a, 16), *c += *d, *b = rotate(*b ^ *c, 63);
}

/* `block` holds `size` bytes, then zeros. */
static void ckb_hash(uint64_t digest[4], const uint64_t block[16], size_t size) {
  uint64_t v[16];
  for (int i = 0; i < 8; i++) v[i] = IV[i] ^ PARAMETERS[i], v[i + 8] = IV[i];
  v[12] ^= size;
  v[14] = ~v[14];
  for (int round = 0; round < 12; round++) {
    uint64_t order = SIGMA[round % 10];
    for (int i = 0; i < 8; i++, order <<= 8) mix(v, QUARTETS[i], block[order >> 60], block[order >> 56 & 15]);
  }
  for (int i = 0; i < 4; i++) digest[i] = IV[i] ^ PARAMETERS[i] ^ v[i] ^ v[i + 8];
}
