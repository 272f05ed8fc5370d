/* Reads a version 2 file cell's data. Anything but canonical molecule breaks Rule 1. */
#pragma once
#include "ckb.h"

/* The VM is little-endian, like molecule, and loads from any address. */
typedef uint32_t __attribute__((may_alias)) any_u32;
typedef uint64_t __attribute__((may_alias)) any_u64;

typedef struct {
  const uint8_t *at;
  size_t size;
} Span;

typedef struct {
  Span indexes; /* With their count in front, as the hasher takes them. */
  uint32_t checksum;
  const uint8_t *tx_hash;
} BackLink;

typedef struct {
  Span indexes, content_type, filename;
  uint32_t checksum;
  size_t link_count;
  Span links; /* Back to back, without the vector's offsets. */
  BackLink last_link;
} File;

/* No cell is larger than a block. */
enum { HASH_SIZE = 32, MAX_CELL_SIZE = 600000 };

static size_t u32_at(const uint8_t *at) { return *(const any_u32 *)at; }

static bool same_bytes(const uint8_t *a, const uint8_t *b, size_t size) {
  for (; size >= 8; size -= 8, a += 8, b += 8) {
    if (*(const any_u64 *)a != *(const any_u64 *)b) return false;
  }
  while (size > 0 && *a++ == *b++) size--;
  return size == 0;
}

static bool same(Span a, Span b) { return a.size == b.size && same_bytes(a.at, b.at, a.size); }

static const uint8_t *fixed(Span span, size_t size) {
  require(span.size == size, RULE(1));
  return span.at;
}

static Span fixvec(Span span, size_t item_size) {
  require(span.size >= 4 && span.size == 4 + item_size * u32_at(span.at), RULE(1));
  return span;
}

/* Tables and dynamic vectors have one layout: their size, an offset for each member, and the members. */
static size_t count_members(Span span) {
  require(span.size >= 4 && u32_at(span.at) == span.size, RULE(1));
  if (span.size == 4) return 0;
  size_t first = span.size >= 8 ? u32_at(span.at + 4) : 0;
  require(first % 4 == 0 && first >= 8 && first <= span.size, RULE(1));
  return first / 4 - 1;
}

static Span member(Span span, size_t index, size_t count) {
  size_t start = u32_at(span.at + 4 + 4 * index);
  size_t end = index + 1 < count ? u32_at(span.at + 8 + 4 * index) : span.size;
  require(start <= end && end <= span.size, RULE(1));
  return (Span){span.at + start, end - start};
}

static void read_link(BackLink *link, Span table) {
  require(count_members(table) == 3, RULE(1));
  link->indexes = fixvec(member(table, 0, 3), 4);
  link->checksum = u32_at(fixed(member(table, 1, 3), 4));
  link->tx_hash = fixed(member(table, 2, 3), HASH_SIZE);
}

/* `file` points into `buffer`. */
static void load_file(File *file, uint8_t buffer[MAX_CELL_SIZE], size_t index, long source) {
  Span table = {buffer, load(LOAD_CELL_DATA, buffer, MAX_CELL_SIZE, 0, index, source, 0)};
  require(table.size <= MAX_CELL_SIZE && count_members(table) == 5, RULE(1));
  file->indexes = fixvec(member(table, 0, 5), 4);
  file->checksum = u32_at(fixed(member(table, 1, 5), 4));
  file->content_type = fixvec(member(table, 2, 5), 1);
  file->filename = fixvec(member(table, 3, 5), 1);
  Span links = member(table, 4, 5);
  size_t count = file->link_count = count_members(links);
  for (size_t i = 0; i < count; i++) read_link(&file->last_link, member(links, i, count));
  file->links = (Span){links.at + 4 + 4 * count, links.size - 4 - 4 * count};
}

static size_t index_count(const File *file) { return u32_at(file->indexes.at); }
