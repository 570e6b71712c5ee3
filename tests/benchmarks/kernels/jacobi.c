#include <stdio.h>
static double grid[160][160], spare[160][160];
static long n;
static void relax(double old[][160], double new[][160]) {
  for (long i = 1; i < n - 1; i++)
    for (long j = 1; j < n - 1; j++)
      new[i][j] = (old[i - 1][j] + old[i + 1][j] + old[i][j - 1] + old[i][j + 1]) * 0.25;
}
int main(void) {
  long rounds;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (long i = 0; i < n; i++) grid[0][i] = spare[0][i] = i + 1;
  for (; rounds > 0; rounds--) { relax(grid, spare); relax(spare, grid); }
  printf("% .15e\n", grid[19][19]);
}
