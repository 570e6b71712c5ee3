#include <stdio.h>
static double height[2000], speed[2000];
int main(void) {
  long n, rounds;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (long i = 0; i < n; i++) height[i] = 1.0 / (i + 1);
  for (; rounds > 0; rounds--) {
    for (long i = 1; i < n - 1; i++) speed[i] += 0.1 * (height[i - 1] - 2 * height[i] + height[i + 1]);
    for (long i = 1; i < n - 1; i++) height[i] += speed[i];
  }
  printf("% .15e\n", height[99]);
}
