/*
 * The CKBFS version 2 type script. It checks a file cell's creation or update against the standard's
 * rules, and then hands over to the hasher. src/format/rules/standard.ts makes the same checks in the
 * same order.
 *
 * The build defines DEFAULT_HASHER as the bytes of the hash of hasher.c's binary.
 */
#include "blake2b.h"
#include "cell-data.h"

/* Where things are in a serialised script, input, cell dep and transaction. */
enum { SCRIPT_CODE = 16, CODE_SIZE = 33, SCRIPT_ARGS = 53, SCRIPT_HASHER = SCRIPT_ARGS + HASH_SIZE };
enum { INPUT_TX_HASH = 8, INPUT_SIZE = 44 };
enum { DEP_TYPE = 36, DEP_SIZE = 37, TRANSACTION_DEPS = 44 };

enum { MAX_SCRIPT_SIZE = SCRIPT_HASHER + HASH_SIZE, MAX_INDEXES = 4096 };

static const uint8_t ADLER32_HASHER[HASH_SIZE] = {DEFAULT_HASHER};

/* The code hash and hash type (data1) of the deployed version 2 script, whose files can be forked too. */
static const uint8_t DEPLOYED_CODE[CODE_SIZE] = {
    0x31, 0xe6, 0x37, 0x62, 0x87, 0xd2, 0x23, 0xb8, 0xc0, 0x41, 0x0d, 0x56, 0x2f, 0xb4, 0x22, 0xf0, 0x4d,
    0x1d, 0x61, 0x7b, 0x29, 0x47, 0x59, 0x6a, 0x14, 0xc3, 0xd2, 0xef, 0xb7, 0x21, 0x8d, 0x3a, 0x02,
};

static bool has_cell(size_t index, long source) {
  return load(LOAD_CELL_DATA, NULL, 0, 0, index, source, 0) >= 0;
}

/* Returns whether the cell has a type script as long as `script`, and if so leaves it in `type`. */
static bool load_type(uint8_t type[MAX_SCRIPT_SIZE], Span script, size_t index, long source) {
  return load(LOAD_CELL_FIELD, type, MAX_SCRIPT_SIZE, 0, index, source, TYPE_FIELD) == (long)script.size;
}

static void check_type_id(Span script) {
  uint8_t type[MAX_SCRIPT_SIZE];
  size_t position = 0;
  while (!load_type(type, script, position, OUTPUTS) || !same_bytes(type, script.at, script.size)) position++;

  uint64_t block[16], type_id[4];
  for (int i = 0; i < 16; i++) block[i] = 0;
  require(load(LOAD_INPUT, block, INPUT_SIZE, 0, 0, INPUTS, 0) == INPUT_SIZE, BAD_TYPE_ID);
  block[INPUT_SIZE / 8] |= position << 32; /* It follows the input, which ends in the middle of a word. */
  ckb_hash(type_id, block, INPUT_SIZE + 8);
  require(same_bytes((uint8_t *)type_id, script.at + SCRIPT_ARGS, HASH_SIZE), BAD_TYPE_ID);
}

/* Whether `file` has the backlinks of `old`, and then a true one to `old`, which `tx_hash` created. */
static bool links_to(const File *file, const File *old, const uint8_t *tx_hash) {
  const BackLink *link = &file->last_link;
  return file->link_count == old->link_count + 1 && file->links.size > old->links.size &&
         same_bytes(file->links.at, old->links.at, old->links.size) && same(link->indexes, old->indexes) &&
         link->checksum == old->checksum && same_bytes(link->tx_hash, tx_hash, HASH_SIZE);
}

static bool is_forkable(Span script, size_t dep) {
  uint8_t type[MAX_SCRIPT_SIZE];
  return load_type(type, script, dep, CELL_DEPS) &&
         (same_bytes(type + SCRIPT_CODE, script.at + SCRIPT_CODE, CODE_SIZE) ||
          same_bytes(type + SCRIPT_CODE, DEPLOYED_CODE, CODE_SIZE)) &&
         same_bytes(type + SCRIPT_HASHER, script.at + SCRIPT_HASHER, script.size - SCRIPT_HASHER);
}

/*
 * Only the transaction itself tells where a cell dep comes from, and its list matches the VM's only up
 * to the first dep group. So a fork's origin has to come before any group.
 */
static void load_origin(File *origin, uint8_t *buffer, const File *fork, Span script) {
  uint32_t count;
  uint8_t dep[DEP_SIZE];
  load(LOAD_TRANSACTION, &count, 4, TRANSACTION_DEPS, 0, 0, 0);
  for (size_t i = 0; i < count; i++) {
    load(LOAD_TRANSACTION, dep, DEP_SIZE, TRANSACTION_DEPS + 4 + DEP_SIZE * i, 0, 0, 0);
    if (dep[DEP_TYPE] != 0) break;
    if (!is_forkable(script, i)) continue;
    load_file(origin, buffer, i, CELL_DEPS);
    if (links_to(fork, origin, dep)) return;
  }
  finish(RULE(3));
}

/* Returns whether there is content to check, as there is in an append and not in a transfer. */
static bool check_update(const File *file, const File *old) {
  uint8_t input[INPUT_SIZE];
  load(LOAD_INPUT, input, INPUT_SIZE, 0, 0, OWN(INPUTS), 0);
  require(same(file->content_type, old->content_type) && same(file->filename, old->filename), RULE(12));
  bool adds_link = links_to(file, old, input + INPUT_TX_HASH);
  bool keeps_links = same(file->links, old->links);
  bool keeps_checksum = file->checksum == old->checksum;

  if (index_count(file) == 0) {
    require(keeps_checksum, adds_link && old->link_count > 0 ? RULE(13) : RULE(16));
    require(old->link_count == 0 ? adds_link : keeps_links, RULE(15));
    return false;
  }
  /* A transfer has no content to link to. As on the deployed script, the link to a file's first transfer is optional. */
  bool follows_first_transfer = index_count(old) == 0 && old->link_count == 1;
  require(adds_link || (keeps_links && follows_first_transfer), keeps_links && keeps_checksum ? RULE(14) : RULE(10));
  return true;
}

/* Here rather than in the hasher, so that these rules hold under custom hashers too. */
static void check_witnesses(const File *file) {
  require(index_count(file) <= MAX_INDEXES, TOO_MANY_INDEXES);
  for (size_t at = 4; at < file->indexes.size; at += 4) {
    uint8_t header[WITNESS_HEADER_SIZE];
    long size = load(LOAD_WITNESS, header, sizeof header, 0, u32_at(file->indexes.at + at), INPUTS, 0);
    require(size >= 0, RULE(2));
    require(size >= 5 && same_bytes(header, (const uint8_t *)"CKBFS", 5), RULE(6));
    require(size >= 6 && header[5] == 0, RULE(7));
  }
}

static size_t find_hasher(Span script) {
  const uint8_t *wanted = script.size > SCRIPT_HASHER ? script.at + SCRIPT_HASHER : ADLER32_HASHER;
  for (size_t dep = 0;; dep++) {
    uint8_t hash[HASH_SIZE];
    require(load(LOAD_CELL_FIELD, hash, HASH_SIZE, 0, dep, CELL_DEPS, DATA_HASH_FIELD) == HASH_SIZE, RULE(4));
    if (same_bytes(hash, wanted, HASH_SIZE)) return dep;
  }
}

static char *to_hex(char *text, const void *bytes, size_t size) {
  text[0] = '0', text[1] = 'x', text[2 + 2 * size] = 0;
  for (size_t i = 0; i < 2 * size; i++) {
    text[2 + i] = "0123456789abcdef"[((const uint8_t *)bytes)[i / 2] >> (i % 2 ? 0 : 4) & 15];
  }
  return text;
}

/* The hasher replaces this program, so its exit code is the verdict. `old` is null for a new file. */
static _Noreturn void check_content(const File *file, const File *old, Span script) {
  check_witnesses(file);
  char indexes[3 + 8 * (1 + MAX_INDEXES)], expected[11], previous[11];
  const char *argv[] = {
      "0x01",
      to_hex(indexes, file->indexes.at, file->indexes.size),
      to_hex(expected, &file->checksum, 4),
      old ? to_hex(previous, &old->checksum, 4) : NULL,
  };
  syscall(EXEC, find_hasher(script), CELL_DEPS, 0, 0, old ? 4 : 3, (long)argv);
  finish(RULE(4));
}

int main(void) {
  uint8_t script_bytes[MAX_SCRIPT_SIZE], file_bytes[MAX_CELL_SIZE], old_bytes[MAX_CELL_SIZE];
  File file, old;

  require(has_cell(0, OWN(OUTPUTS)), RULE(5));
  require(!has_cell(1, OWN(OUTPUTS)) && !has_cell(1, OWN(INPUTS)), BAD_TYPE_ID);
  Span script = {script_bytes, load(LOAD_SCRIPT, script_bytes, MAX_SCRIPT_SIZE, 0, 0, 0, 0)};
  require(script.size == SCRIPT_HASHER || script.size == MAX_SCRIPT_SIZE, BAD_TYPE_ID);
  load_file(&file, file_bytes, 0, OWN(OUTPUTS));

  if (has_cell(0, OWN(INPUTS))) {
    load_file(&old, old_bytes, 0, OWN(INPUTS));
    if (!check_update(&file, &old)) return 0;
    check_content(&file, &old, script);
  }
  check_type_id(script);
  bool is_fork = file.link_count > 0;
  require(index_count(&file) > 0, is_fork ? RULE(13) : RULE(9));
  if (is_fork) load_origin(&old, old_bytes, &file, script);
  check_content(&file, is_fork ? &old : NULL, script);
}
