/* Multiplies and divides large integers for Poly/ML 5.7.1, a word at a time. Built without GMP, as Debian's is, its own
   functions work a byte at a time. These have the same names, and so take their place in the executable; with GMP they
   only pass each call on.

   An integer is either a word with its lowest bit set, or the address of its magnitude: words, least significant first,
   after one that has their number and the sign. A result is worked out in that form outside the heap, and is brought into
   the heap by having Poly/ML add zero to it. */

#if defined __linux__ && defined __GLIBC__ && defined __x86_64__ && defined __LP64__
#include <dlfcn.h>
#include <stdint.h>

typedef uint64_t word;
typedef unsigned __int128 double_word;
typedef word operation(void *thread, word left, word right);

static const word ZERO = 1, BYTE_OBJECT = 0x01ULL << 56, NEGATIVE = 0x10ULL << 56, LENGTH = (1ULL << 56) - 1;

extern operation PolyAddArbitrary;
extern char gmp_multiply __asm__("__gmpn_mul") __attribute__((weak));
extern char memory_manager __asm__("gMem") __attribute__((weak));
extern void *add_permanent_space(void *manager, word *start, size_t count, unsigned flags, unsigned index, unsigned level)
    __asm__("_ZN6MemMgr17NewPermanentSpaceEP8PolyWordmjjj") __attribute__((weak));

struct integer {
  const word *words;
  size_t count; /* The last of them is not zero. */
  int is_negative;
  word small;
};

static void view(struct integer *n, word value) {
  if (value & 1) {
    int64_t small = (int64_t)value >> 1;
    *n = (struct integer){&n->small, 1, small < 0, small < 0 ? -(word)small : (word)small};
  } else {
    const word *words = (const word *)value;
    *n = (struct integer){words, words[-1] & LENGTH, (words[-1] & NEGATIVE) != 0, 0};
  }
  while (n->count > 0 && n->words[n->count - 1] == 0) n->count--;
}

/* Room for this many words, with one more before them; or null, to leave the work to Poly/ML. Its collector may run
   while a result is copied, and must then know the block as a permanent space. So no block is ever given back. */
static word *scratch(size_t count) {
  static word *block;
  static size_t size;
  if (count >= size) {
    size_t wanted = 2 * count + 512;
    word *larger = &gmp_multiply == NULL && add_permanent_space != NULL ? malloc(wanted * sizeof *block) : NULL;
    if (larger == NULL || add_permanent_space(&memory_manager, larger, wanted, 0, 0, 0) == NULL) {
      free(larger);
      return NULL;
    }
    block = larger;
    size = wanted;
  }
  return block + 1;
}

/* The integer of this magnitude. The word before it is overwritten. */
static word result(void *thread, word *words, size_t count, int is_negative) {
  while (count > 0 && words[count - 1] == 0) count--;
  if (count == 0) return ZERO;
  if (count == 1 && words[0] >> 62 == 0) return (is_negative ? -words[0] : words[0]) << 1 | 1;
  words[-1] = count | BYTE_OBJECT | (is_negative ? NEGATIVE : 0);
  return PolyAddArbitrary(thread, (word)words, ZERO);
}

/* Poly/ML's own function, which is kept in `own` once it has been looked up. */
static word by_polyml(operation **own, const char *name, void *thread, word left, word right) {
  if (*own == NULL) *own = (operation *)dlsym(RTLD_NEXT, name);
  return (*own)(thread, left, right);
}

static void multiply(word *product, const struct integer *a, const struct integer *b) {
  memset(product, 0, b->count * sizeof *product);
  for (size_t i = 0; i < a->count; i++) {
    word carry = 0;
    for (size_t j = 0; j < b->count; j++) {
      double_word sum = (double_word)a->words[i] * b->words[j] + product[i + j] + carry;
      product[i + j] = (word)sum;
      carry = (word)(sum >> 64);
    }
    product[i + b->count] = carry;
  }
}

/* Writes one word more than `n` has. */
static void shift_up(word *to, const struct integer *n, int bits) {
  word carry = 0;
  for (size_t i = 0; i < n->count; i++) {
    double_word shifted = (double_word)n->words[i] << bits | carry;
    to[i] = (word)shifted;
    carry = (word)(shifted >> 64);
  }
  to[n->count] = carry;
}

/* One step of long division, by a divisor of `count` words whose highest bit is set. `rest` has one word more, and is
   below 2^64 times the divisor. Gives their quotient, and leaves the remainder. */
static word divide_step(word *rest, const word *divisor, size_t count) {
  word top = divisor[count - 1], borrow = 0;
  /* This is at most 2 too large. */
  word digit = rest[count] == top ? UINT64_MAX : (word)(((double_word)rest[count] << 64 | rest[count - 1]) / top);
  for (size_t i = 0; i < count; i++) {
    double_word taken = (double_word)digit * divisor[i] + borrow;
    borrow = (word)(taken >> 64) + (rest[i] < (word)taken);
    rest[i] -= (word)taken;
  }
  for (rest[count] -= borrow; rest[count] != 0; digit--) {
    word carry = 0;
    for (size_t i = 0; i < count; i++) {
      double_word sum = (double_word)rest[i] + divisor[i] + carry;
      rest[i] = (word)sum;
      carry = (word)(sum >> 64);
    }
    rest[count] += carry;
  }
  return digit;
}

/* The quotient, rounded towards zero, or else the remainder. Gives 0, which is no integer, to leave it to Poly/ML. */
static word divide(void *thread, word left, word right, int wants_quotient) {
  struct integer a, b;
  view(&a, left);
  view(&b, right);
  if (b.count == 0) return 0;
  if (a.count < b.count) return wants_quotient ? ZERO : left;
  size_t digits = a.count - b.count + 1;
  word *rest = scratch(a.count + 1 + b.count + 1 + digits);
  if (rest == NULL) return 0;
  word *divisor = rest + a.count + 1, *quotient = divisor + b.count + 1;
  int bits = __builtin_clzll(b.words[b.count - 1]);
  shift_up(rest, &a, bits);
  shift_up(divisor, &b, bits);
  for (size_t i = digits; i-- > 0;) quotient[i] = divide_step(rest + i, divisor, b.count);
  if (wants_quotient) return result(thread, quotient, digits, a.is_negative != b.is_negative);
  for (size_t i = 0; i < b.count; i++) rest[i] = (word)(((double_word)rest[i + 1] << 64 | rest[i]) >> bits);
  return result(thread, rest, b.count, a.is_negative);
}

/* These are weak, so that a Poly/ML that is linked statically keeps its own. */

__attribute__((weak)) word PolyMultiplyArbitrary(void *thread, word left, word right) {
  static operation *own;
  struct integer a, b;
  view(&a, left);
  view(&b, right);
  word *product = scratch(a.count + b.count);
  if (product == NULL) return by_polyml(&own, __func__, thread, left, right);
  multiply(product, a.count < b.count ? &a : &b, a.count < b.count ? &b : &a);
  return result(thread, product, a.count + b.count, a.is_negative != b.is_negative);
}

__attribute__((weak)) word PolyDivideArbitrary(void *thread, word left, word right) {
  static operation *own;
  word quotient = divide(thread, left, right, 1);
  return quotient != 0 ? quotient : by_polyml(&own, __func__, thread, left, right);
}

__attribute__((weak)) word PolyRemainderArbitrary(void *thread, word left, word right) {
  static operation *own;
  word remainder = divide(thread, left, right, 0);
  return remainder != 0 ? remainder : by_polyml(&own, __func__, thread, left, right);
}
#endif
