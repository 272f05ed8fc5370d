/*
 * The Adler-32 hasher. The type script hands over to it with three or four arguments, each "0x" and
 * the hex of little-endian bytes, as the deployed version 2 script does:
 *
 *   0x01   the witness indexes, after their count   the expected checksum   [the checksum to resume from]
 */
#include "ckb.h"

enum { MODULUS = 65521, BUFFER_SIZE = 32768, UNROLLED = 32 };

/* Consumes `size` bytes of hex. */
static uint32_t read_number(const char **text, int size) {
  uint32_t number = 0;
  for (int i = 0; i < 2 * size; i++) {
    char digit = *(*text)++;
    bool is_decimal = digit >= '0' && digit <= '9';
    require(is_decimal || (digit >= 'a' && digit <= 'f'), BAD_HASHER_CALL);
    number |= (uint32_t)(is_decimal ? digit - '0' : digit - 'a' + 10) << 4 * (i ^ 1);
  }
  return number;
}

static const char *after_prefix(const char *argument) {
  require(argument[0] == '0' && argument[1] == 'x', BAD_HASHER_CALL);
  return argument + 2;
}

static uint32_t parse_argument(const char *argument, int size) {
  const char *text = after_prefix(argument);
  uint32_t number = read_number(&text, size);
  require(*text == 0, BAD_HASHER_CALL);
  return number;
}

/* Division costs many cycles, and with 64-bit sums it is needed only once for the whole buffer. */
static uint32_t adler32(uint32_t checksum, const uint8_t *bytes, size_t size) {
  if (size == 0) return checksum;
  uint64_t a = checksum & 0xffff, b = checksum >> 16;
  for (; size >= UNROLLED; size -= UNROLLED, bytes += UNROLLED) {
#pragma unroll
    for (int i = 0; i < UNROLLED; i++) b += a += bytes[i];
  }
  while (size-- > 0) b += a += *bytes++;
  return b % MODULUS << 16 | a % MODULUS;
}

/* Rule 8: the content starts after the header. */
static uint32_t add_witness(uint32_t checksum, uint32_t index) {
  uint8_t buffer[BUFFER_SIZE];
  for (size_t offset = WITNESS_HEADER_SIZE;; offset += BUFFER_SIZE) {
    long left = load(LOAD_WITNESS, buffer, BUFFER_SIZE, offset, index, INPUTS, 0);
    require(left >= 0, RULE(2));
    checksum = adler32(checksum, buffer, left < BUFFER_SIZE ? left : BUFFER_SIZE);
    if (left <= BUFFER_SIZE) return checksum;
  }
}

int main(int argc, char **argv) {
  require((argc == 3 || argc == 4) && parse_argument(argv[0], 1) == 1, BAD_HASHER_CALL);
  bool resumes = argc == 4;
  uint32_t checksum = resumes ? parse_argument(argv[3], 4) : 1;
  const char *indexes = after_prefix(argv[1]);
  for (uint32_t left = read_number(&indexes, 4); left > 0; left--) {
    checksum = add_witness(checksum, read_number(&indexes, 4));
  }
  require(*indexes == 0, BAD_HASHER_CALL);
  require(checksum == parse_argument(argv[2], 4), resumes ? RULE(11) : RULE(9));
  return 0;
}
