#include <stdio.h>
static long a[20001], n;
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
static void sort(void) {
  for (long i = 2; i <= n; i++) {
    long held = a[i], j = i - 1;
    for (; j >= 1 && a[j] > held; j--) a[j + 1] = a[j];
    a[j + 1] = held;
  }
}
int main(void) {
  long rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 1; i <= n; i++) a[i] = next();
    sort();
    total += a[1] + a[100] + a[n];
  }
  printf("%ld\n", total);
}
