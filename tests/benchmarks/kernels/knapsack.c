#include <stdio.h>
static long weight[500], worth[500], best[30001];
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
int main(void) {
  long n, rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i < 500; i++) { weight[i] = next() / 200.0 + 1; worth[i] = next(); }
    for (long room = 0; room <= n; room++) best[room] = 0;
    for (long i = 0; i < 500; i++)
      for (long room = n; room >= weight[i]; room--) {
        long with = best[room - weight[i]] + worth[i];
        if (with > best[room]) best[room] = with;
      }
    total += best[n];
  }
  printf("%ld\n", total);
}
