/* Foreign functions for programs from brack-to-cake: the environment, the clock, deleting files, trigonometry,
   the arithmetic of the Double stand-in, and when to collect garbage. Link it beside CakeML's basis_ffi.c, with -lm.

   CakeML passes each function a string and a buffer, which also takes the result. Numbers are eight bytes, most
   significant first. */

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

#define FOREIGN(name) void ffibrack_##name(unsigned char *text, long text_size, unsigned char *buffer, long size)

static uint64_t get(const unsigned char *bytes) {
  uint64_t n = 0;
  for (int i = 0; i < 8; i++) n = n << 8 | bytes[i];
  return n;
}

static void put(unsigned char *bytes, uint64_t n) {
  for (int i = 7; i >= 0; i--, n >>= 8) bytes[i] = (unsigned char)n;
}

static double get_double(const unsigned char *bytes) {
  uint64_t bits = get(bytes);
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static void put_double(unsigned char *bytes, double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  put(bytes, bits);
}

/* From the index of an entry, which is at most their number: a byte that is 1 past the end, then its length. */
FOREIGN(environment_size) {
  const char *entry = environ[get(buffer)];
  buffer[0] = entry == NULL;
  if (entry) put(buffer + 1, strlen(entry));
}

FOREIGN(environment) { memcpy(buffer, environ[get(text)], (size_t)size); }

FOREIGN(microseconds) {
  struct timeval now;
  gettimeofday(&now, NULL);
  put(buffer, (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_usec);
}

FOREIGN(delete) { buffer[0] = unlink((const char *)text) != 0; }

/* When to collect. The program's memory grows only while it allocates further than it has before, so that is a
   sign to collect; and so is the passing of a little less time than it took to get that far. Collecting waits
   until the program has run for some times as long as the last collection took, which lets a heap with much
   live data grow. Nothing here touches the heap: the program calls the collector itself. */
static struct {
  double asked, heard;   /* By the wall clock: when it last asked, and when that was last looked into. */
  double began, resumed; /* In processor time: when that was, and when it last collected. */
  double period, cost;   /* The time between collections, and that the last one took. */
  long memory;           /* Its peak memory after the last collection, in KB. */
  long ticks;            /* How long it goes without asking. */
} pace = {.period = 1, .memory = 4 * 1024, .ticks = 1};

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static long peak_memory(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  usage.ru_maxrss /= 1024;
#endif
  return usage.ru_maxrss;
}

static int is_time_to_collect(void) {
  pace.began = seconds(CLOCK_THREAD_CPUTIME_ID);
  double run = pace.began - pace.resumed;
  int grown = run > 3 * pace.cost && peak_memory() > pace.memory;
  int due = run > 12 * pace.cost && run > pace.period;
  if (grown) pace.period = 0.6 * run;
  if (due && !grown && run < 50 * pace.cost) pace.period = 1.05 * run;
  return grown || due;
}

/* Gives a byte that is 1 if the program is to collect now, then two for the ticks until it is to ask again. Processor
   time and memory take a system call each, so the wall clock says whether they are worth looking at. */
FOREIGN(pace) {
  double now = seconds(CLOCK_MONOTONIC), gap = now - pace.asked;
  pace.asked = now;
  if (gap < 100e-6 && pace.ticks < 1 << 14) pace.ticks *= 2;
  if (gap > 400e-6) pace.ticks = 1 + (long)((double)pace.ticks * 200e-6 / gap);
  buffer[0] = 0;
  buffer[1] = (unsigned char)((pace.ticks - 1) >> 8);
  buffer[2] = (unsigned char)(pace.ticks - 1);
  if (now - pace.heard < 200e-6) return;
  pace.heard = now;
  buffer[0] = (unsigned char)is_time_to_collect();
}

FOREIGN(collected) {
  pace.resumed = seconds(CLOCK_THREAD_CPUTIME_ID);
  pace.cost = pace.resumed - pace.began;
  pace.asked = pace.heard = seconds(CLOCK_MONOTONIC);
  /* The first collection leaves the other half of the heap still to be touched. */
  static long allowance = 2 * 1024;
  long memory = peak_memory() + allowance;
  if (memory > pace.memory) pace.memory = memory;
  allowance = 0;
}

static double negate(double x) { return -x; }

/* Applies the function named by the string to the number in the buffer, or atan2 to the two there. */
FOREIGN(math) {
  static const struct {
    const char *name;
    double (*apply)(double);
  } functions[] = {{"sqrt", sqrt}, {"negate", negate}, {"fabs", fabs}, {"floor", floor}, {"sin", sin},   {"cos", cos},
                   {"tan", tan},   {"asin", asin},     {"acos", acos}, {"atan", atan},   {"exp", exp},   {"log", log}};
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    if (strlen(functions[i].name) == (size_t)text_size && memcmp(functions[i].name, text, (size_t)text_size) == 0) {
      put_double(buffer, functions[i].apply(get_double(buffer)));
      return;
    }
  }
  put_double(buffer, atan2(get_double(buffer), get_double(buffer + 8)));
}

FOREIGN(from_int) { put_double(buffer, (double)(int64_t)get(buffer)); }
FOREIGN(to_int) { put(buffer, (uint64_t)(int64_t)get_double(buffer)); }
FOREIGN(add) { put_double(buffer, get_double(buffer) + get_double(text)); }
FOREIGN(subtract) { put_double(buffer, get_double(buffer) - get_double(text)); }
FOREIGN(multiply) { put_double(buffer, get_double(buffer) * get_double(text)); }
FOREIGN(divide) { put_double(buffer, get_double(buffer) / get_double(text)); }
FOREIGN(pow) { put_double(buffer, pow(get_double(buffer), get_double(text))); }
FOREIGN(less) { buffer[0] = get_double(buffer) < get_double(text); }
FOREIGN(less_equal) { buffer[0] = get_double(buffer) <= get_double(text); }
FOREIGN(equal) { buffer[0] = get_double(buffer) == get_double(text); }
