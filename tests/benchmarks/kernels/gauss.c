#include <stdio.h>
static double a[300][300];
int main(void) {
  long n, rounds;
  double trace = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 0; i < n; i++) {
      for (long j = 0; j < n; j++) a[i][j] = 1.0 / (i + j + 2);
      a[i][i] += rounds;
    }
    for (long k = 0; k < n - 1; k++)
      for (long i = k + 1; i < n; i++) {
        double factor = a[i][k] / a[k][k];
        for (long j = k; j < n; j++) a[i][j] -= factor * a[k][j];
      }
    trace += a[n - 1][n - 1];
  }
  printf("% .15e\n", trace);
}
