/* The `main` of the executables that `build` makes with Poly/ML. Its run-time system takes options such
   as --debug and -H from anywhere on the command line. So each of the program's arguments gets a `+` in
   front, which launcher.sml takes off again.

   Before them goes the size of the stack.

   Above this line are launcher_memory.c, polyml_heap.c, perhaps polyml_integers.c, and HEAP_MB and STACK_MB, which are
   what `build` was asked for, or 0. */

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { USUAL_STACK_MB = 1024, MOST_MB = 1024 * 1024 };

/* For the run-time system: its threads, each with a stack, and its tables. */
enum { SYSTEM_MB = 48, LEAST_MB = 8 };

struct exports;
extern struct exports poly_exports;
extern int polymain(int argc, char **argv, struct exports *exports);

static void *allocate(size_t size) {
  void *block = calloc(size, 1);
  if (block == NULL) {
    fputs("Error: out of memory\n", stderr);
    exit(70);
  }
  return block;
}

int main(int argc, char **argv) {
#ifdef M_ARENA_MAX
  /* Each further arena would take 64 MB of address space. */
  mallopt(M_ARENA_MAX, 1);
#endif
  size_t physical = physical_memory(), allowed = reservable_memory(least(physical, MOST_MB) + SYSTEM_MB);
  require_memory(SYSTEM_MB + LEAST_MB, allowed);
  allowed -= SYSTEM_MB;
  /* A stack is copied as it grows, and so takes half as much again. */
  size_t stack = STACK_MB ? STACK_MB : least(USUAL_STACK_MB, allowed / 2);
  size_heap(HEAP_MB ? HEAP_MB : allowed * 4 / 5, physical, allowed);
  char numbers[3][24];
  snprintf(numbers[0], sizeof *numbers, "%zu", heap.least);
  snprintf(numbers[1], sizeof *numbers, "%zu", heap.most);
  snprintf(numbers[2], sizeof *numbers, "%zu", stack);
  /* With more threads the collector takes up to twice the processor time, and is hardly done sooner. */
  char *options[] = {argv[0], "--minheap", numbers[0], "--maxheap", numbers[1], "--gcthreads", "1", numbers[2]};
  int count = sizeof options / sizeof *options;
  char **all = allocate(sizeof options + (size_t)argc * sizeof *all);
  memcpy(all, options, sizeof options);
  for (int i = 1; i < argc; i++) {
    char *hidden = allocate(strlen(argv[i]) + 2);
    hidden[0] = '+';
    strcpy(hidden + 1, argv[i]);
    all[count++] = hidden;
  }
  return polymain(count, all, &poly_exports);
}
