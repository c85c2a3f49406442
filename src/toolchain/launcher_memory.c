/* How much memory the process can have, where it runs. Both launchers start with this file. Sizes are in MB. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static size_t greatest(size_t a, size_t b) { return a < b ? b : a; }

/* Lowers `size` to the limit in `file` of a control group, and of each group above it. */
static size_t within_groups(size_t size, const char *root, char *group, const char *file) {
  for (char *end = group + strcspn(group, "\n"); end != NULL; end = strrchr(group, '/')) {
    char path[4400];
    unsigned long long bytes;
    *end = '\0';
    snprintf(path, sizeof path, "%s%s/%s", root, group, file);
    FILE *limit = fopen(path, "r");
    if (limit == NULL) continue;
    if (fscanf(limit, "%llu", &bytes) == 1) size = least(size, (size_t)(bytes >> 20));
    fclose(limit);
  }
  return size;
}

#ifndef GROUPS_FILE
#define GROUPS_FILE "/proc/self/cgroup"
#define GROUPS_ROOT "/sys/fs/cgroup"
#endif

/* What it can touch: the memory of the machine, or of its container. */
static size_t physical_memory(void) {
  long pages = sysconf(_SC_PHYS_PAGES);
  size_t size = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) >> 20 : 2048;
  char line[4096], *group;
  FILE *groups = fopen(GROUPS_FILE, "r");
  if (groups == NULL) return size;
  while (fgets(line, sizeof line, groups) != NULL) {
    if (strncmp(line, "0::", 3) == 0) {
      size = within_groups(size, GROUPS_ROOT, line + 3, "memory.max");
    } else if ((group = strstr(line, ":memory:")) != NULL) {
      size = within_groups(size, GROUPS_ROOT "/memory", group + 8, "memory.limit_in_bytes");
    }
  }
  fclose(groups);
  return size;
}

static int can_reserve(size_t size) {
  void *block = mmap(NULL, size << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return block != MAP_FAILED && munmap(block, size << 20) == 0;
}

/* As much of `wanted` as the system will reserve, under `ulimit` and its own rules. */
static size_t reservable_memory(size_t wanted) {
  size_t enough = 0, too_much = wanted;
  if (can_reserve(wanted)) return wanted;
  while (too_much - enough > 1) {
    size_t middle = (enough + too_much) / 2;
    if (can_reserve(middle)) enough = middle;
    else too_much = middle;
  }
  return enough;
}

static void require_memory(size_t needed, size_t allowed) {
  if (allowed >= needed) return;
  fprintf(stderr,
          "Error: out of memory: the program needs %zu MB more to start, and the system allows %zu MB\n"
          "hint: raise the limit of `ulimit -v`, or of the container\n",
          needed, allowed);
  exit(70);
}
