/* Foreign functions for programs from brack-to-cake: the environment, the clock, deleting files, trigonometry,
   and the arithmetic of the Double stand-in. Link it beside CakeML's basis_ffi.c, with -lm.

   CakeML passes each function a string and a buffer, which also takes the result. Numbers are eight bytes, most
   significant first. */

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/time.h>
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
FOREIGN(add) { put_double(buffer, get_double(buffer) + get_double(text)); }
FOREIGN(subtract) { put_double(buffer, get_double(buffer) - get_double(text)); }
FOREIGN(multiply) { put_double(buffer, get_double(buffer) * get_double(text)); }
FOREIGN(divide) { put_double(buffer, get_double(buffer) / get_double(text)); }
FOREIGN(pow) { put_double(buffer, pow(get_double(buffer), get_double(text))); }
FOREIGN(less) { buffer[0] = get_double(buffer) < get_double(text); }
FOREIGN(less_equal) { buffer[0] = get_double(buffer) <= get_double(text); }
FOREIGN(equal) { buffer[0] = get_double(buffer) == get_double(text); }
