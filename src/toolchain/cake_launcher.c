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

/* The collector sweeps through the whole heap, which in small pages costs a fault every 4 KB. */
static void use_huge_pages(void *start, void *end) {
#ifdef MADV_HUGEPAGE
  uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
  uintptr_t first = ((uintptr_t)start + page - 1) / page * page;
  madvise((void *)first, (uintptr_t)end - first, MADV_HUGEPAGE);
#else
  (void)start;
  (void)end;
#endif
}

#if SIZES_AT_RUN_TIME
extern void cml_main(void);

/* basis_ffi.c calls this once it has allocated the heap. */
void start_program(void) {
  use_huge_pages(cml_heap, cml_stack);
  cml_main();
}
#elif defined(__linux__)
/* The heap and the stack are nearly all of the zeroed data, whose bounds the linker defines. */
extern char edata, end;

/* Stored whole, because code cannot reach an address over 2 GB away. */
static char *volatile data_end = &end;

__attribute__((constructor)) static void prepare_heap(void) { use_huge_pages(&edata, data_end); }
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
