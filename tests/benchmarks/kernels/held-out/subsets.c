#include <stdio.h>
static long item[41], n;
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
static void count(long first, long room, long *ways) {
  long taken, passed;
  if (room < 0) *ways = 0;
  else if (first > n) *ways = 1;
  else {
    count(first + 1, room - item[first], &taken);
    count(first + 1, room, &passed);
    *ways = taken + passed;
  }
}
int main(void) {
  long rounds, ways, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 1; i <= n; i++) item[i] = next();
    count(1, n * 16000, &ways);
    total += ways;
  }
  printf("%ld\n", total);
}
