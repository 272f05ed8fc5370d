/* What both programs need of CKB-VM: its system calls, an entry point and the exit codes. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A program that refuses a transaction exits with the number of the broken rule, or one of these. */
#define RULE(number) (number)
enum { BAD_TYPE_ID = 20, TOO_MANY_INDEXES = 21, BAD_HASHER_CALL = 22 };

enum {
  EXIT = 93,
  EXEC = 2043,
  LOAD_TRANSACTION = 2051,
  LOAD_SCRIPT = 2052,
  LOAD_INPUT = 2073,
  LOAD_WITNESS = 2074,
  LOAD_CELL_FIELD = 2081,
  LOAD_CELL_DATA = 2092,
};

enum { INPUTS = 1, OUTPUTS = 2, CELL_DEPS = 3 };
/* Narrows a source to the cells that have the running script. */
#define OWN(source) (1ul << 56 | (source))

enum { DATA_HASH_FIELD = 1, TYPE_FIELD = 4 };

/* What `load` returns in place of a size. */
enum { OUT_OF_RANGE = -1, ITEM_MISSING = -2 };

/* A witness with content starts with "CKBFS" and the version byte 0. */
enum { WITNESS_HEADER_SIZE = 6 };

static inline long syscall(long number, long x0, long x1, long x2, long x3, long x4, long x5) {
  register long a0 __asm__("a0") = x0, a1 __asm__("a1") = x1, a2 __asm__("a2") = x2;
  register long a3 __asm__("a3") = x3, a4 __asm__("a4") = x4, a5 __asm__("a5") = x5;
  register long a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a5), "r"(a7) : "memory");
  return a0;
}

static inline _Noreturn void finish(int code) {
  register long a0 __asm__("a0") = code, a7 __asm__("a7") = EXIT;
  __asm__ volatile("ecall" : : "r"(a0), "r"(a7));
  __builtin_unreachable();
}

static inline void require(bool condition, int code) {
  if (!condition) finish(code);
}

/* Fills `buffer` as far as `room` allows, and returns the item's whole size from `offset` on. */
static long load(long call, void *buffer, size_t room, size_t offset, size_t index, long source, long field) {
  long status = syscall(call, (long)buffer, (long)&room, offset, index, source, field);
  return status == 0 ? (long)room : -status;
}

/* The VM leaves argc on the stack, and argv after it. */
__asm__(
    ".globl _start\n"
    "_start:\n"
    "  ld a0, 0(sp)\n"
    "  addi a1, sp, 8\n"
    "  call main\n"
    "  li a7, 93\n"
    "  ecall\n");
