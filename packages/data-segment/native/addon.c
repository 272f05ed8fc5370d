// The Node-API entry points. Their types are in ../src/hashing/addon.ts.
#define _GNU_SOURCE  // for SEEK_DATA
#define NAPI_VERSION 9

#include <errno.h>
#include <math.h>
#include <node_api.h>
#include <stdlib.h>
#ifndef _WIN32
#include <unistd.h>
#endif

#include "blocks.h"
#include "tree.h"

// Fastest first.
static const Kernel *const KERNELS[] = {
#ifdef __x86_64__
    &AVX512_KERNEL,
    &SHA_NI_KERNEL,
#endif
    NULL,
};

// Leaves the function if a Node-API call fails.
#define TRY(call) \
  if ((call) != napi_ok) return refuse(env, "wrong arguments, or Node-API failed")

static napi_value refuse(napi_env env, const char *message) {
  napi_throw_type_error(env, NULL, message);
  return NULL;
}

typedef struct {
  uint8_t *data;
  size_t length;
} Bytes;

static napi_status get_bytes(napi_env env, napi_value value, Bytes *bytes) {
  napi_typedarray_type type;
  void *data = NULL;
  const napi_status status = napi_get_typedarray_info(env, value, &type, &bytes->length, &data, NULL, NULL);
  bytes->data = data;
  return status == napi_ok && type != napi_uint8_array ? napi_invalid_arg : status;
}

// hashPairs(pairs, parents)
static napi_value js_hash_pairs(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value args[2];
  void *hasher;
  Bytes pairs, parents;
  TRY(napi_get_cb_info(env, info, &count, args, NULL, &hasher));
  TRY(get_bytes(env, args[0], &pairs));
  TRY(get_bytes(env, args[1], &parents));
  if (pairs.length % PAIR_SIZE != 0) return refuse(env, "pairs must be a multiple of 64 bytes");
  if (parents.length != pairs.length / 2) return refuse(env, "parents must be half as long as pairs");
  hash_pairs(((const Hasher *)hasher)->kernel, pairs.data, pairs.length / PAIR_SIZE, parents.data);
  return NULL;
}

// hashSubtree(payload, height, root)
static napi_value js_hash_subtree(napi_env env, napi_callback_info info) {
  size_t count = 3;
  napi_value args[3];
  void *hasher;
  Bytes payload, root;
  uint32_t height;
  TRY(napi_get_cb_info(env, info, &count, args, NULL, &hasher));
  TRY(get_bytes(env, args[0], &payload));
  TRY(napi_get_value_uint32(env, args[1], &height));
  TRY(get_bytes(env, args[2], &root));
  if (height < 2 || height > MAX_HEIGHT) return refuse(env, "the height is out of range");
  if (payload.length > capacity_at(height)) return refuse(env, "the payload does not fit under that height");
  if (root.length != NODE_SIZE) return refuse(env, "the root must have 32 bytes");
  hash_subtree(hasher, payload.data, payload.length, height, root.data);
  return NULL;
}

// hashBlocks(bytes, ranges, digests)
static napi_value js_hash_blocks(napi_env env, napi_callback_info info) {
  size_t count = 3, numbers;
  napi_value args[3];
  void *data, *pairs;
  napi_typedarray_type type;
  Bytes bytes, digests;
  TRY(napi_get_cb_info(env, info, &count, args, NULL, &data));
  TRY(get_bytes(env, args[0], &bytes));
  TRY(napi_get_typedarray_info(env, args[1], &type, &numbers, &pairs, NULL, NULL));
  TRY(get_bytes(env, args[2], &digests));
  if (type != napi_uint32_array || numbers % 2 != 0) return refuse(env, "ranges must be pairs in a Uint32Array");
  if (digests.length != numbers / 2 * DIGEST_SIZE) return refuse(env, "digests must have 32 bytes for each block");
  const uint32_t *ranges = pairs;
  for (size_t i = 0; i < numbers; i += 2) {
    if ((uint64_t)ranges[i] + ranges[i + 1] > bytes.length) return refuse(env, "a block ends after the bytes");
  }
  const Hasher *hasher = data;
  // The next kernel is the narrower one. The list ends with an empty entry.
  const Kernel *narrow = hasher[1].kernel != NULL ? hasher[1].kernel : hasher->kernel;
  // An empty array may have no address.
  const uint8_t *start = bytes.data != NULL ? bytes.data : (const uint8_t *)"";
  hash_blocks(hasher->kernel, narrow, start, ranges, numbers / 2, digests.data);
  return NULL;
}

// nextData(fd, position). Node has no call that finds the holes in a sparse file.
static napi_value js_next_data(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value args[2], result;
  int32_t fd;
  int64_t position;
  TRY(napi_get_cb_info(env, info, &count, args, NULL, NULL));
  TRY(napi_get_value_int32(env, args[0], &fd));
  TRY(napi_get_value_int64(env, args[1], &position));
  // Where the system cannot tell, everything counts as data.
  double next = (double)position;
#ifdef SEEK_DATA
  const off_t found = lseek(fd, position, SEEK_DATA);
  if (found >= 0) next = (double)found;
  if (found < 0 && errno == ENXIO) next = INFINITY;
#endif
  TRY(napi_create_double(env, next, &result));
  return result;
}

static napi_status set_function(napi_env env, napi_value object, const char *name, napi_callback call, void *data) {
  napi_value function;
  const napi_status status = napi_create_function(env, name, NAPI_AUTO_LENGTH, call, data, &function);
  return status == napi_ok ? napi_set_named_property(env, object, name, function) : status;
}

static void free_hashers(napi_env env, void *hashers, void *hint) {
  (void)env, (void)hint;
  free(hashers);
}

// Runs once for each thread that loads the addon, so threads share no state.
NAPI_MODULE_INIT() {
  Hasher *hashers = calloc(sizeof KERNELS / sizeof *KERNELS, sizeof(Hasher));
  if (hashers == NULL) return refuse(env, "out of memory");
  TRY(napi_set_instance_data(env, hashers, free_hashers, NULL));

  napi_value kernels;
  TRY(napi_create_object(env, &kernels));
  for (size_t i = 0; KERNELS[i] != NULL; i++) {
    if (!KERNELS[i]->is_supported()) continue;
    init_hasher(&hashers[i], KERNELS[i]);
    napi_value kernel;
    TRY(napi_create_object(env, &kernel));
    TRY(set_function(env, kernel, "hashPairs", js_hash_pairs, &hashers[i]));
    TRY(set_function(env, kernel, "hashSubtree", js_hash_subtree, &hashers[i]));
    TRY(set_function(env, kernel, "hashBlocks", js_hash_blocks, &hashers[i]));
    TRY(napi_set_named_property(env, kernels, KERNELS[i]->name, kernel));
  }
  TRY(napi_set_named_property(env, exports, "kernels", kernels));
  TRY(set_function(env, exports, "nextData", js_next_data, NULL));

  // Where the addon was loaded from, so that worker threads can load it too.
  const char *file;
  napi_value url;
  TRY(node_api_get_module_file_name(env, &file));
  TRY(napi_create_string_utf8(env, file, NAPI_AUTO_LENGTH, &url));
  TRY(napi_set_named_property(env, exports, "stowageAddonUrl", url));
  return exports;
}
