#include <stdio.h>
static long far[400][400];
int main(void) {
  long n, rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i < n; i++)
      for (long j = 0; j < n; j++) far[i][j] = (i - j) * (i - j) + rounds;
    for (long k = 0; k < n; k++)
      for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++)
          if (far[i][k] + far[k][j] < far[i][j]) far[i][j] = far[i][k] + far[k][j];
    total += far[0][n - 1];
  }
  printf("%ld\n", total);
}
