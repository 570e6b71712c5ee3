// The run-time library for the assembly of `plsc --emit=riscv`: input, output and errors.
//
//   riscv64-linux-gnu-gcc -static program.s runtime.c -o program

#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

// A null pointer is the empty string, which every string variable starts as.
typedef struct {
  long length;
  char bytes[];
} String;

// The program defines these.
extern void plsc_main(void);
extern const unsigned long plsc_stack_bytes;
extern const String plsc_file_name;

// ---- Output ----

static long field_width;

static void check_output(void) {
  if (!ferror(stdout)) return;
  // A closed pipe is no error: the reader has seen enough.
  if (errno == EPIPE) _exit(0);
  fprintf(stderr, "error: cannot write the program's output: %s (os error %d)\n", strerror(errno), errno);
  _exit(2);
}

static void flush(void) {
  fflush(stdout);
  check_output();
}

static void print(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  check_output();
}

static const char *not_finite(double value) { return isnan(value) ? " NaN" : value > 0 ? " Inf" : "-Inf"; }

// The shortest decimal that reads back as the same real. The text lasts until the next call.
static const char *shortest(double value) {
  static char text[48];
  if (!isfinite(value)) return not_finite(value) + !(value < 0);

  char scientific[32], digits[20];
  double size = fabs(value);
  int count = 0, exponent;
  for (bool is_exact = false; !is_exact;) {
    // A tie goes up, where printf alone would choose the even digit.
    sprintf(scientific, "%.*Le", count++, size * (1 + LDBL_EPSILON));
    // The gap above a power of two is twice that below, so the decimal above may do where the nearest does not.
    char *last = strchr(scientific, 'e') - 1;
    if (strtod(scientific, NULL) < size && *last != '9') ++*last;
    is_exact = strtod(scientific, NULL) == size;
  }
  digits[0] = scientific[0];
  memcpy(digits + 1, scientific + 2, count - 1);
  exponent = atoi(strchr(scientific, 'e') + 1);

  bool is_plain = size == 0 || (size >= 1e-5 && size < 1e16);
  int first = is_plain ? exponent : 0;
  char *out = text;
  if (signbit(value)) *out++ = '-';
  // From the highest power of ten down to the lowest, with a digit on each side of the point.
  for (int power = first > 0 ? first : 0; power >= -1 || first - power < count; power--) {
    *out++ = first - power >= 0 && first - power < count ? digits[first - power] : '0';
    if (power == 0) *out++ = '.';
  }
  *out = '\0';
  if (!is_plain) sprintf(out, "E%d", exponent);
  return text;
}

void plsc_write_char(long value) {
  putchar_unlocked((int)value);
  check_output();
}

void plsc_write_string(const String *text) {
  if (text) fwrite(text->bytes, 1, text->length, stdout);
  check_output();
}

void plsc_write_scientific(double value) {
  if (isfinite(value))
    print("% .15e", value == 0 ? 0.0 : value);
  else
    print("%s", not_finite(value));
}

void plsc_write_hex(long value) {
  if (value == (int)value)
    print(" %08X", (unsigned)value);
  else
    print(" %016lX", value);
}

void plsc_write_field(long value) {
  for (long column = snprintf(NULL, 0, "%ld", value); column < field_width; column++) plsc_write_char(' ');
  print("%ld", value);
}

void plsc_write_integer(long value) { print("%ld", value); }
void plsc_write_padded(long value) { print("%11ld", value); }
void plsc_write_spaced(long value) { print(" %ld", value); }
void plsc_write_real(double value) { print("%s", shortest(value)); }
void plsc_write_boolean(long value) { print(value ? "True" : "False"); }
void plsc_write_ascii(long value) { plsc_write_char(value & 127); }
void plsc_set_width(long width) { field_width = width; }
void plsc_new_line(void) { plsc_write_char('\n'); }

// ---- Run-time errors ----

// A routine that can fail takes the place in the source after its other arguments.
#define PLACE long line, long column
#define FAIL(...) fail(line, column, __VA_ARGS__)

static _Noreturn void fail(PLACE, const char *format, ...) {
  fflush(stdout);
  fprintf(stderr, "%.*s:%ld:%ld: run-time error: ", (int)plsc_file_name.length, plsc_file_name.bytes, line, column);
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  fputc('\n', stderr);
  _exit(3);
}

void plsc_add_overflow(long a, long b, PLACE) { FAIL("integer overflow in %ld + %ld", a, b); }
void plsc_subtract_overflow(long a, long b, PLACE) { FAIL("integer overflow in %ld - %ld", a, b); }
void plsc_multiply_overflow(long a, long b, PLACE) { FAIL("integer overflow in %ld * %ld", a, b); }
void plsc_divide_overflow(PLACE) { FAIL("integer overflow in -9223372036854775808 / -1"); }
void plsc_negate_overflow(PLACE) { FAIL("integer overflow in -(-9223372036854775808)"); }
void plsc_divide_by_zero(long a, PLACE) { FAIL("division by zero in %ld / 0", a); }
void plsc_remainder_by_zero(long a, PLACE) { FAIL("division by zero in %ld %% 0", a); }
void plsc_real_divide_by_zero(double a, PLACE) { FAIL("division by zero in %s / 0.0", shortest(a)); }
void plsc_bad_offset(long offset, long last, PLACE) { FAIL("offset %ld is out of range 0..%ld", offset, last); }
void plsc_no_result(PLACE) { FAIL("the function reached its end without RETURN"); }
void plsc_runaway_recursion(PLACE) { FAIL("runaway recursion: calls are nested too deep for the stack"); }

void plsc_real_too_large(double value, PLACE) {
  if (isnan(value)) FAIL("the real is not a number (NaN), so it cannot be cut to an integer");
  FAIL("the real %s is too large for an integer", shortest(value));
}

void plsc_bad_subscript(long index, long low, long high, PLACE) {
  if (low > high) FAIL("subscript %ld is out of range, as the array has no elements", index);
  FAIL("subscript %ld is out of range %ld..%ld", index, low, high);
}

static void *resized(void *block, size_t bytes, PLACE) {
  block = realloc(block, bytes);
  if (!block) FAIL("out of memory for the program's variables");
  return block;
}

// ---- Text ----

// Writes a character in UTF-8, and gives its length.
static int encode(unsigned character, unsigned char *out) {
  int length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
  for (int index = length - 1; index > 0; index--, character >>= 6) out[index] = 0x80 | (character & 0x3f);
  out[0] = length == 1 ? character : (0xff00 >> length) | character;
  return length;
}

static bool is_utf8(const unsigned char *bytes, size_t count) {
  for (size_t at = 0; at < count;) {
    size_t length = bytes[at] < 0x80 ? 1 : bytes[at] < 0xe0 ? 2 : bytes[at] < 0xf0 ? 3 : 4;
    if (at + length > count) return false;
    unsigned character = bytes[at] & (length == 1 ? 0x7f : 0x7f >> length);
    for (size_t index = 1; index < length; index++) character = character << 6 | (bytes[at + index] & 0x3f);
    // It is valid if it is the one way to write that character.
    unsigned char again[4];
    if (character > 0x10ffff || (character >= 0xd800 && character < 0xe000)) return false;
    if (encode(character, again) != (int)length || memcmp(again, bytes + at, length)) return false;
    at += length;
  }
  return true;
}

// Input is UTF-8 if it is valid, and otherwise Windows-1252. The string ends in a zero byte.
static String *decode(const unsigned char *bytes, size_t count, PLACE) {
  static const unsigned short from_0x80[32] = {0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                               0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
                                               0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                               0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  bool is_valid = is_utf8(bytes, count);
  String *text = resized(NULL, sizeof(String) + (is_valid ? 1 : 3) * count + 1, line, column);
  unsigned char *out = (unsigned char *)text->bytes;
  for (size_t at = 0; at < count; at++) {
    if (is_valid)
      *out++ = bytes[at];
    else
      out += encode(bytes[at] >= 0x80 && bytes[at] < 0xa0 ? from_0x80[bytes[at] - 0x80] : bytes[at], out);
  }
  *out = '\0';
  text->length = out - (unsigned char *)text->bytes;
  return text;
}

long plsc_compare_strings(const String *a, const String *b) {
  long a_length = a ? a->length : 0, b_length = b ? b->length : 0;
  long common = a_length < b_length ? a_length : b_length;
  long order = common ? memcmp(a->bytes, b->bytes, common) : 0;
  if (order == 0) order = a_length - b_length;
  return (order > 0) - (order < 0);
}

void plsc_clear(void *start, long bytes) { memset(start, 0, bytes); }
void plsc_copy(void *to, const void *from, long bytes) { memmove(to, from, bytes); }

// ---- Input ----

// The bytes from `start` to `end` have been read but not used. They have `\n` for every line end.
static struct {
  unsigned char *bytes;
  size_t start, end, room;
  enum { UNKNOWN, BYTES, UTF16_LITTLE, UTF16_BIG } encoding;
  bool after_return, has_ended;
} input;

// Before it waits, it shows the prompt that the program may have written.
static int raw_byte(void) {
  static unsigned char chunk[8192];
  static ssize_t next, length;
  while (next == length && !input.has_ended) {
    flush();
    ssize_t count = read(STDIN_FILENO, chunk, sizeof chunk);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) {
      fprintf(stderr, "error: cannot read the program's input: %s (os error %d)\n", strerror(errno), errno);
      _exit(2);
    }
    next = 0, length = count, input.has_ended = count == 0;
  }
  return next < length ? chunk[next++] : EOF;
}

static void keep(int byte) {
  bool ends_pair = input.after_return && byte == '\n';
  input.after_return = byte == '\r';
  if (byte == EOF || ends_pair) return;
  if (input.start == input.end) input.start = input.end = 0;
  if (input.end == input.room) input.bytes = resized(input.bytes, input.room = 2 * input.room + 64, 1, 1);
  input.bytes[input.end++] = byte == '\r' ? '\n' : byte;
}

static void read_byte_order_mark(void) {
  int first = raw_byte(), second = first == 0xef || first >= 0xfe ? raw_byte() : EOF;
  int third = first == 0xef && second == 0xbb ? raw_byte() : EOF;
  input.encoding = first == 0xff && second == 0xfe ? UTF16_LITTLE : first == 0xfe && second == 0xff ? UTF16_BIG : BYTES;
  if (input.encoding == BYTES && third != 0xbf) keep(first), keep(second), keep(third);
}

static int raw_unit(void) {
  int first = raw_byte(), second = raw_byte();
  return second == EOF ? EOF : input.encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static void keep_character(unsigned character) {
  unsigned char bytes[4];
  for (int index = 0, length = encode(character, bytes); index < length; index++) keep(bytes[index]);
}

static void read_utf16_character(void) {
  int unit = raw_unit();
  while (unit >> 10 == 0x36) {
    int high = unit;
    if ((unit = raw_unit()) == EOF) return;
    if (unit >> 10 == 0x37) {
      keep_character(0x10000 + ((high & 0x3ff) << 10 | (unit & 0x3ff)));
      return;
    }
    keep_character(0xfffd);
  }
  if (unit != EOF) keep_character(unit >> 10 == 0x37 ? 0xfffd : unit);
}

static int peek(size_t ahead) {
  while (input.end - input.start <= ahead && !input.has_ended) {
    if (input.encoding == UNKNOWN)
      read_byte_order_mark();
    else if (input.encoding == BYTES)
      keep(raw_byte());
    else
      read_utf16_character();
  }
  return input.end - input.start > ahead ? input.bytes[input.start + ahead] : EOF;
}

static bool is_blank(int byte) { return isspace(byte) && byte != '\v'; }

static void skip_blanks(void) {
  while (is_blank(peek(0))) input.start++;
}

static size_t past_sign(size_t at) { return at + (peek(at) == '+' || peek(at) == '-'); }

static size_t past_digits(size_t at) {
  while (isdigit(peek(at))) at++;
  return at;
}

static void expect_more(const char *wanted, PLACE) {
  if (peek(0) == EOF) FAIL("missing input: expected %s, found the end of input", wanted);
}

static String *take(size_t count, PLACE) {
  input.start += count;
  return decode(input.bytes + input.start - count, count, line, column);
}

// Quotes up to 30 characters of the word at which a number was wanted.
static _Noreturn void bad_input(const char *wanted, const String *taken, PLACE) {
  size_t length = 0;
  while (length < 200 && peek(length) != EOF && !is_blank(peek(length))) length++;
  const String *parts[] = {taken, take(length, line, column)};
  char found[256], *out = found;
  for (int part = 0, characters = 0; part < 2; part++) {
    for (long at = 0; at < parts[part]->length; at++) {
      unsigned char byte = parts[part]->bytes[at];
      if ((byte & 0xc0) != 0x80 && ++characters > 30) break;
      if (byte == '"' || byte == '\\' || byte == 0)
        out += sprintf(out, "\\%c", byte ? byte : '0');
      else
        out += sprintf(out, iscntrl(byte) ? "\\u{%x}" : "%c", byte);
    }
  }
  FAIL("bad input: expected %s, found \"%.*s\"", wanted, (int)(out - found), found);
}

long plsc_read_integer(PLACE) {
  skip_blanks();
  expect_more("an integer", line, column);
  size_t sign = past_sign(0), end = past_digits(sign);
  String *text = take(end, line, column);
  if (end == sign) bad_input("an integer", text, line, column);
  errno = 0;
  long value = strtol(text->bytes, NULL, 10);
  if (errno) bad_input("an integer of at most 64 bits", text, line, column);
  free(text);
  return value;
}

double plsc_read_real(PLACE) {
  skip_blanks();
  expect_more("a real", line, column);
  size_t end = past_digits(past_sign(0));
  if (peek(end) == '.') end = past_digits(end + 1);
  if (tolower(peek(end)) == 'e' && isdigit(peek(past_sign(end + 1)))) end = past_digits(past_sign(end + 1));
  String *text = take(end, line, column);
  char *rest;
  double value = strtod(text->bytes, &rest);
  if (rest == text->bytes) bad_input("a real", text, line, column);
  free(text);
  return value;
}

long plsc_read_char(PLACE) {
  expect_more("a char", line, column);
  unsigned char byte = input.bytes[input.start++];
  return byte == '\n' ? ' ' : byte;
}

String *plsc_read_string(PLACE) {
  expect_more("a line", line, column);
  size_t end = 0;
  while (peek(end) != EOF && peek(end) != '\n') end++;
  return take(end, line, column);
}

void plsc_skip_line(void) {
  while (peek(0) != EOF && input.bytes[input.start++] != '\n') continue;
}

long plsc_eof(void) { return peek(0) == EOF; }
long plsc_eoln(void) { return peek(0) == EOF || peek(0) == '\n'; }

long plsc_eot(void) {
  skip_blanks();
  return !isdigit(peek(past_sign(0)));
}

long plsc_skip_mark(void) {
  skip_blanks();
  bool is_there = peek(0) == '~';
  input.start += is_there;
  return is_there;
}

// ---- The stack ----

// Each prologue compares the stack pointer with this. What lies below is for the routines above.
char *plsc_stack_limit;
enum { SPARE_STACK = 1 << 20 };

// The program gets a stack of its own, since the usual 8 MiB are too few and have no known end.
int main(void) {
  static ucontext_t program, start;
  signal(SIGPIPE, SIG_IGN);
  size_t bytes = plsc_stack_bytes + SPARE_STACK;
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
  char *stack;
  while ((stack = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, -1, 0)) == MAP_FAILED) {
    if ((bytes /= 2) < 2 * SPARE_STACK) fail(1, 1, "out of memory for the program's variables");
  }
  plsc_stack_limit = stack + SPARE_STACK;

  getcontext(&program);
  program.uc_stack = (stack_t){.ss_sp = stack, .ss_size = bytes};
  program.uc_link = &start;
  makecontext(&program, plsc_main, 0);
  swapcontext(&start, &program);
  flush();
  return 0;
}
