// Plain SHA-256 of several messages at once, such as the blocks of a CAR.
#pragma once

#include "kernel.h"

// Writes the digest of each block. `ranges` has an offset into `bytes` and a length for each.
// `wide` hashes while there are many blocks left, and `narrow` while there are few. They may be the same.
void hash_blocks(const Kernel *wide, const Kernel *narrow, const uint8_t *bytes, const uint32_t *ranges,
                 size_t count, uint8_t *digests);
