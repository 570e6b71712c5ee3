#include <stdio.h>
static char a[2000], b[2000];
static long best[2001][2001], n;
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
static char letter(void) {
  long state = next();
  return state < 16000 ? 'a' : state < 32000 ? 'c' : state < 48000 ? 'g' : 't';
}
static long longest(void) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++) {
      if (a[i] == b[j]) best[i + 1][j + 1] = best[i][j] + 1;
      else if (best[i][j + 1] > best[i + 1][j]) best[i + 1][j + 1] = best[i][j + 1];
      else best[i + 1][j + 1] = best[i + 1][j];
    }
  return best[n][n];
}
int main(void) {
  long rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i < n; i++) { a[i] = letter(); b[i] = letter(); }
    total += longest();
  }
  printf("%ld\n", total);
}
