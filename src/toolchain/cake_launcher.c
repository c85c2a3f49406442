/* Wraps CakeML's basis_ffi.c, unchanged, for the executables that `build` makes. It gives the heap
   its size and huge pages, and explains an exhausted heap or stack.

   HEAP_MB, STACK_MB (strings) and SIZES_AT_RUN_TIME are defined above this line. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

/* The environment, with the sizes chosen at build time as defaults. */
static char *setting(const char *name) {
  char *value = SIZES_AT_RUN_TIME ? getenv(name) : NULL;
  if (value == NULL && strcmp(name, "CML_HEAP_SIZE") == 0) return HEAP_MB;
  if (value == NULL && strcmp(name, "CML_STACK_SIZE") == 0) return STACK_MB;
  return value;
}

#define getenv setting
#define cml_main start_program
#define cml_exit basis_exit
#include "basis_ffi.c"
#undef getenv
#undef cml_main
#undef cml_exit

/* Small pages cost a fault every 4 KB. But a huge one costs 2 MB at its first touch, so they are not used at
   the ends of the two halves of the heap, which are all that a program with little live data gets to. */
static void use_huge_pages(char *heap, size_t size) {
#ifdef MADV_HUGEPAGE
  size_t huge = (size_t)2 << 20, margin = (size_t)16 << 20, half = size / 2;
  for (size_t start = 0; start < size && half > 2 * margin + huge; start += half) {
    uintptr_t first = ((uintptr_t)heap + start + margin) / huge * huge;
    madvise((void *)first, half - 2 * margin, MADV_HUGEPAGE);
  }
#else
  (void)heap;
  (void)size;
#endif
}

#if SIZES_AT_RUN_TIME
extern void cml_main(void);

/* basis_ffi.c calls this once it has allocated the heap. */
void start_program(void) {
  use_huge_pages(cml_heap, (size_t)((char *)cml_stack - (char *)cml_heap));
  cml_main();
}
#elif defined(__linux__)
/* The heap comes first in the zeroed data, but for a little that is C's. The linker says where that starts. */
extern char edata;

__attribute__((constructor)) static void prepare_heap(void) {
  use_huge_pages(&edata, (size_t)strtoul(HEAP_MB, NULL, 10) << 20);
}
#endif

/* Only CakeML's own code comes here: with 0 at the end, 1 for a full heap and 2 for a full stack.
   Scheme's `exit` goes through ffiexit, inside basis_ffi.c. */
void cml_exit(int status) {
  if (status != 1 && status != 2) exit(status);
  const char *part = status == 1 ? "heap" : "stack";
  fprintf(stderr, "Error: out of memory: the %s of %s MB is full\nhint: %sraise the limit with --%s MB\n", part,
          setting(status == 1 ? "CML_HEAP_SIZE" : "CML_STACK_SIZE"),
          status == 1 ? "" : "look for a recursion that never ends, or ", part);
  exit(70);
}
