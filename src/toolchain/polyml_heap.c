/* Sizes the heap of an executable from Poly/ML as it runs. Sizes are in MB. Above this line is launcher_memory.c.

   Poly/ML allocates through all of its heap between two collections, so a large heap costs a short program more in page
   faults and cache misses than its work does. But a small one grows too slowly for a program with much live data, since each
   minor collection scans every ref and array. So the heap starts small, and its least size is raised when collecting gets
   dear. That is done from three functions of the C library, which the run-time system calls and this file stands in for.
   On a system where it cannot, the heap starts at a size in between. */

enum { SMALL_MB = 24, MIDDLE_MB = 128, LARGEST_LEAST_MB = 1024 };

static struct {
  size_t least, largest_least, most; /* The least size, up to where that may be raised, and the greatest size. */
  double collecting, running;        /* The processor time so far of the collector and of all, when it was last raised. */
} heap;

#if defined __linux__ && defined __GLIBC__ && defined __LP64__
#include <pthread.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <time.h>

/* The run-time system's own way to take --minheap and --maxheap, in KB. They are null in a release without them. */
extern char heap_parameters __asm__("gHeapSizeParameters") __attribute__((weak));
extern void set_heap_parameters(void *parameters, size_t least, size_t most, size_t initial, unsigned percent)
    __asm__("_ZN18HeapSizeParameters17SetHeapParametersEmmmj") __attribute__((weak));

static int can_raise_heap(void) { return &heap_parameters != NULL && set_heap_parameters != NULL; }

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* This is called before and after each collection, on the first thread, which does little else. The heap is made three
   times as large once collecting takes a tenth of the time, and has cost about as much as touching the heap has. */
int getrusage(__rusage_who_t who, struct rusage *usage) {
  const double seconds_per_mb = 0.0007;
  int status = (int)syscall(SYS_getrusage, who, usage);
  if (status != 0 || !can_raise_heap() || heap.least >= heap.largest_least || syscall(SYS_gettid) != getpid()) return status;
  double collecting = seconds(CLOCK_THREAD_CPUTIME_ID) - heap.collecting;
  double running = seconds(CLOCK_PROCESS_CPUTIME_ID) - heap.running;
  if (10 * collecting > running && collecting > seconds_per_mb * (double)heap.least) {
    size_t touched = (size_t)usage->ru_maxrss >> 10;
    heap.least = least(greatest(3 * heap.least, touched * 3 / 2), heap.largest_least);
    heap.collecting += collecting;
    heap.running += running;
    /* It may have grown further by itself. */
    if (heap.least > touched) set_heap_parameters(&heap_parameters, heap.least << 10, heap.most << 10, heap.least << 10, 0);
  }
  return status;
}

/* The heap is made of segments, some of which are given back and asked for again at each collection. They are kept for that,
   and new ones are made two at a time, as a huge page. */
enum { SEGMENT = 1 << 20, MOST_SPARE = LARGEST_LEAST_MB / 2 };

static struct {
  pthread_mutex_t lock;
  char *segments[MOST_SPARE];
  int count;
} spare = {.lock = PTHREAD_MUTEX_INITIALIZER};

static int keep_spare(char *segment) {
  pthread_mutex_lock(&spare.lock);
  int fits = (size_t)spare.count < least(heap.least / 2, MOST_SPARE);
  if (fits) spare.segments[spare.count++] = segment;
  pthread_mutex_unlock(&spare.lock);
  return fits;
}

static char *take_spare(void) {
  pthread_mutex_lock(&spare.lock);
  char *segment = spare.count > 0 ? spare.segments[--spare.count] : NULL;
  pthread_mutex_unlock(&spare.lock);
  return segment;
}

int munmap(void *start, size_t size) {
  int is_segment = size == SEGMENT && heap.most != 0;
  return is_segment && keep_spare(start) ? 0 : (int)syscall(SYS_munmap, start, size);
}

static char *new_segment(int protection, int flags) {
  char *block = (char *)syscall(SYS_mmap, NULL, 4L * SEGMENT, (long)protection, (long)flags, -1L, 0L);
  if (block == MAP_FAILED) return NULL;
  /* The highest, which is next to the last one, so that the kernel need not keep the two apart. */
  char *page = block + 2 * SEGMENT - (uintptr_t)block % (2 * SEGMENT);
  syscall(SYS_munmap, block, page - block);
  if (page < block + 2 * SEGMENT) syscall(SYS_munmap, page + 2 * SEGMENT, block + 2 * SEGMENT - page);
  madvise(page, 2 * SEGMENT, MADV_HUGEPAGE);
  munmap(page, SEGMENT);
  return page + SEGMENT;
}

void *mmap(void *start, size_t size, int protection, int flags, int fd, off_t offset) {
  if (start == NULL && size == SEGMENT && flags == (MAP_PRIVATE | MAP_ANON) && protection & PROT_WRITE && heap.most != 0) {
    char *segment = take_spare();
    if (segment != NULL && mprotect(segment, size, protection) == 0) return memset(segment, 0, size);
    if ((segment = new_segment(protection, flags)) != NULL) return segment;
  }
  return (void *)syscall(SYS_mmap, start, size, (long)protection, (long)flags, (long)fd, offset);
}
#else
static int can_raise_heap(void) { return 0; }
#endif

/* Given the greatest size, the memory of the machine, and how much the system allows. */
static void size_heap(size_t most, size_t physical, size_t allowed) {
  heap.most = most;
  heap.largest_least = least(least(most, allowed / 4), least(greatest(physical / 12, MIDDLE_MB), LARGEST_LEAST_MB));
  heap.least = least(heap.largest_least, can_raise_heap() ? SMALL_MB : MIDDLE_MB);
}
