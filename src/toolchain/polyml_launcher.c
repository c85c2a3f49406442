/* The `main` of the executables that `build` makes with Poly/ML. Its run-time system takes options such
   as --debug and -H from anywhere on the command line. So each of the program's arguments gets a `+` in
   front, which launcher.sml takes off again.

   INITIAL_HEAP_MB and MOST_HEAP_MB (strings) are defined above this line. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
  char *options[] = {argv[0], "--minheap", INITIAL_HEAP_MB, "--maxheap", MOST_HEAP_MB};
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
