#include <stdio.h>
static long size[301], cost[300][300];
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
int main(void) {
  long n, rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i <= n; i++) size[i] = next() / 700.0 + 1;
    for (long span = 1; span < n; span++)
      for (long i = 0, j = span; j < n; i++, j++) {
        cost[i][j] = 1000000000;
        for (long k = i; k < j; k++) {
          long trial = cost[i][k] + cost[k + 1][j] + size[i] * size[k + 1] * size[j + 1];
          if (trial < cost[i][j]) cost[i][j] = trial;
        }
      }
    total += cost[0][n - 1];
  }
  printf("%ld\n", total);
}
