#include <stdio.h>
#include <string.h>
static long a[1500], b[1500], above[1501], row[1501];
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
int main(void) {
  long n, rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i < n; i++) { a[i] = next() / 4000.0; b[i] = next() / 4000.0; above[i + 1] = i + 1; }
    above[0] = 0;
    for (long i = 0; i < n; i++) {
      row[0] = i + 1;
      for (long j = 0; j < n; j++) {
        long least = above[j];
        if (a[i] != b[j]) least++;
        if (above[j + 1] + 1 < least) least = above[j + 1] + 1;
        if (row[j] + 1 < least) least = row[j] + 1;
        row[j + 1] = least;
      }
      memcpy(above, row, sizeof row);
    }
    total += above[n];
  }
  printf("%ld\n", total);
}
