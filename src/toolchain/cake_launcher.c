/* Wraps CakeML's basis_ffi.c, unchanged, for the executables that `build` makes. It sizes the heap and the stack to
   fit where the program runs, explains an exhausted one, buffers output, and holds the program's long strings.

   Above this line are launcher_memory.c, the array `long_texts`, and these definitions:
     HEAP_MB, STACK_MB   what `build` was asked for, or 0
     PACED               whether the program collects its garbage early (see src/lower/pace/)
     MEMORY_FROM         who makes the heap and the stack: one of the three below */

#define BASIS 1    /* basis_ffi.c, of the sizes in the environment */
#define LAUNCHER 2 /* this file */
#define ASSEMBLY 3 /* the assembly, of fixed sizes */

#include <errno.h>
#include <signal.h>
#include <stdint.h>
#include <sys/time.h>

/* The heap or the stack. */
struct part {
  const char *name, *variable;
  size_t asked, size;
  int is_squeezed; /* The system allows less than was wanted. */
  char digits[24];
};

static struct part heap_part = {.name = "heap", .variable = "CML_HEAP_SIZE", .asked = HEAP_MB, .size = HEAP_MB};
static struct part stack_part = {.name = "stack", .variable = "CML_STACK_SIZE", .asked = STACK_MB, .size = STACK_MB};

/* basis_ffi.c asks the environment for the sizes, and gets those that were chosen here. */
__attribute__((unused)) static char *setting(const char *name) {
  if (strcmp(name, heap_part.variable) == 0) return heap_part.digits;
  return strcmp(name, stack_part.variable) == 0 ? stack_part.digits : getenv(name);
}

#define getenv setting
#define cml_main start_program
#define cml_exit basis_exit
#include "basis_ffi.c"
#undef getenv
#undef cml_main
#undef cml_exit

/* Memory */

#if MEMORY_FROM != ASSEMBLY
enum { USUAL_MB = 1024, LARGEST_USUAL_MB = 16 * 1024, MOST_MB = 1024 * 1024, SPARE_MB = 3 };

static void want(struct part *part, size_t usual, size_t touchable) {
  const char *text = getenv(part->variable);
  if (text != NULL && *text != '\0') {
    char *end;
    part->asked = strtoul(text, &end, 10);
    if (*end != '\0' || part->asked < 1 || part->asked > MOST_MB) {
      fprintf(stderr, "Error: %s must be a number of megabytes from 1 to %d\n", part->variable, MOST_MB);
      exit(70);
    }
  }
  part->size = part->asked ? part->asked : least(usual, touchable);
  part->is_squeezed = !part->asked && touchable < usual;
}

static void settle(struct part *part, size_t most) {
  part->is_squeezed |= most < part->size;
  part->size = least(part->size, most);
  snprintf(part->digits, sizeof part->digits, "%zu", part->size);
}

/* A paced program touches only the part of its heap that it needs, so that can be large. Any other sweeps it all. */
static void choose_sizes(void) {
  size_t physical = physical_memory(), touchable = greatest(1, physical * 3 / 4);
  want(&heap_part, PACED ? least(greatest(physical / 2, USUAL_MB), LARGEST_USUAL_MB) : USUAL_MB, touchable);
  want(&stack_part, USUAL_MB, touchable);
  size_t allowed = reservable_memory(heap_part.size + stack_part.size + SPARE_MB);
  require_memory(2 + SPARE_MB, allowed);
  allowed -= SPARE_MB;
  /* If both do not fit, the stack gets a quarter; but a size that was asked for comes before one that was not. */
  size_t sixteenths = !heap_part.asked == !stack_part.asked ? 4 : stack_part.asked ? 15 : 1;
  settle(&stack_part, greatest(greatest(1, allowed * sixteenths / 16), allowed - least(allowed, heap_part.size)));
  settle(&heap_part, allowed - stack_part.size);
}

/* Asks for huge pages in all of a region but a margin at each end. */
static void advise_huge(char *start, size_t size, size_t margin) {
#ifdef MADV_HUGEPAGE
  size_t huge = (size_t)2 << 20;
  uintptr_t first = ((uintptr_t)start + margin) / huge * huge;
  if (size > 2 * margin + huge) madvise((void *)first, size - 2 * margin, MADV_HUGEPAGE);
#else
  (void)start, (void)size, (void)margin;
#endif
}

/* Small pages cost a fault every 4 KB. But a huge one costs 2 MB at its first touch, so they are not used at
   the ends of the two halves of the heap, which are all that a program with little live data gets to, nor at the
   top of the stack, which follows the heap. */
static void use_huge_pages(char *heap) {
  size_t half = (heap_part.size << 20) / 2, margin = (size_t)16 << 20;
  advise_huge(heap, half, margin);
  advise_huge(heap + half, half, margin);
  advise_huge(heap + 2 * half, stack_part.size << 20, (size_t)2 << 20);
}
#endif

#if MEMORY_FROM == BASIS
extern void cml_main(void);

/* basis_ffi.c calls this once it has allocated the heap. */
void start_program(void) {
  use_huge_pages(cml_heap);
  cml_main();
}
#elif MEMORY_FROM == LAUNCHER
/* The start-up code in the assembly reads these. */
char *launcher_heap, *launcher_stack, *launcher_end;
#endif

__attribute__((constructor)) static void prepare(void) {
  signal(SIGPIPE, SIG_DFL);
#if MEMORY_FROM != ASSEMBLY
  choose_sizes();
#endif
#if MEMORY_FROM == LAUNCHER
  size_t size = heap_part.size + stack_part.size;
  launcher_heap = malloc(size << 20);
  if (launcher_heap == NULL) require_memory(size, reservable_memory(size - 1));
  launcher_stack = launcher_heap + (heap_part.size << 20);
  launcher_end = launcher_heap + (size << 20);
  use_huge_pages(launcher_heap);
#endif
}

/* The foreign functions of src/runtime/platform/launched.cml */

#define FOREIGN(name) void ffilauncher_##name(unsigned char *text, long text_size, unsigned char *buffer, long size)

enum { KEPT_BYTES = 16384 };

/* The output that has not yet been written, for each descriptor. A terminal's is written at the end of each line. */
static struct output {
  size_t used;
  int is_terminal, has_failed;
  unsigned char bytes[KEPT_BYTES];
} *outputs[256];

static void deliver(int fd) {
  struct output *output = outputs[fd];
  for (size_t done = 0; done < output->used && !output->has_failed;) {
    ssize_t sent = write(fd, output->bytes + done, output->used - done);
    if (sent >= 0) done += (size_t)sent;
    else output->has_failed = errno != EINTR;
  }
  output->used = 0;
}

/* After a descriptor in the buffer, puts a byte that is 1 if the text was taken. */
FOREIGN(keep) {
  int fd = buffer[0];
  struct output *output = outputs[fd];
  if (output == NULL && fd != STDERR_FILENO) {
    output = outputs[fd] = calloc(1, sizeof *output);
    if (output != NULL) output->is_terminal = isatty(fd);
  }
  buffer[1] = output != NULL && !output->has_failed;
  if (!buffer[1]) return;
  for (long i = 0; i < text_size; i++) {
    output->bytes[output->used++] = text[i];
    if (output->used == KEPT_BYTES || (text[i] == '\n' && output->is_terminal)) deliver(fd);
  }
}

/* From a descriptor in the buffer: a byte that is 1 if all that was taken for it has been written. */
FOREIGN(flush) {
  int fd = buffer[0];
  if (outputs[fd] != NULL) deliver(fd);
  buffer[0] = outputs[fd] == NULL || !outputs[fd]->has_failed;
}

/* Fills the buffer from the offset in the text. */
FOREIGN(text) {
  size_t start = 0;
  for (long i = 0; i < text_size; i++) start = start << 8 | text[i];
  memcpy(buffer, long_texts + start, (size_t)size);
}

/* Only CakeML's own code comes here: with 0 at the end, 1 for a full heap and 2 for a full stack.
   Scheme's `exit` goes through ffiexit, inside basis_ffi.c. */
void cml_exit(int status) {
  for (int fd = 0; fd < 256; fd++) {
    if (outputs[fd] != NULL) deliver(fd);
  }
  if (status != 1 && status != 2) exit(status);
  const struct part *part = status == 1 ? &heap_part : &stack_part;
  fprintf(stderr, "Error: out of memory: the %s of %zu MB is full\nhint: %s", part->name, part->size,
          status == 1 ? "" : "look for a recursion that never ends, or ");
  if (part->is_squeezed) {
    fprintf(stderr, "raise the limit of `ulimit -v`, or of the container: the system allows no more\n");
  } else if (MEMORY_FROM == ASSEMBLY) {
    fprintf(stderr, "raise the limit with --%s MB\n", part->name);
  } else {
    fprintf(stderr, "raise the limit with --%s MB, or with %s=MB in the environment\n", part->name, part->variable);
  }
  exit(70);
}
