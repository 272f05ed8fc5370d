// Which instructions this x86-64 CPU offers. The bit numbers are from Intel's manual, under CPUID.
#pragma once

#include <cpuid.h>
#include <stdbool.h>

static inline bool cpu_has_sha_ni(void) {
  unsigned a, b, c, d;
  return __get_cpuid(1, &a, &b, &c, &d) && (c & bit_SSE4_1) &&
         __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_SHA);
}

static inline bool cpu_has_avx512(void) {
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return false;
  // The operating system must also save the SSE, AVX, mask and 512-bit registers for each thread.
  const unsigned needed = 0xe6;
  __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  if ((a & needed) != needed) return false;
  return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX512F);
}
