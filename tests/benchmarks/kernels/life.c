#include <stdio.h>
#include <string.h>
static long cell[202][202], fresh[202][202];
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
int main(void) {
  long n, rounds, alive = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (long i = 1; i <= n; i++)
    for (long j = 1; j <= n; j++) cell[i][j] = next() < 25000;
  for (; rounds > 0; rounds--) {
    for (long i = 1; i <= n; i++)
      for (long j = 1; j <= n; j++) {
        long around = cell[i - 1][j - 1] + cell[i - 1][j] + cell[i - 1][j + 1] + cell[i][j - 1] +
                      cell[i][j + 1] + cell[i + 1][j - 1] + cell[i + 1][j] + cell[i + 1][j + 1];
        if (around == 3 || (around == 2 && cell[i][j] == 1)) fresh[i][j] = 1; else fresh[i][j] = 0;
        alive += fresh[i][j];
      }
    memcpy(cell, fresh, sizeof cell);
  }
  printf("%ld\n", alive);
}
