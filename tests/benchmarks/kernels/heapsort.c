#include <stdio.h>
static long a[100001], n;
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
static void sift(long root, long last) {
  long held = a[root], child = 2 * root;
  while (child <= last) {
    if (child < last && a[child + 1] > a[child]) child++;
    if (a[child] > held) { a[root] = a[child]; root = child; child = 2 * root; }
    else child = last + 1;
  }
  a[root] = held;
}
static void sort(void) {
  for (long i = n / 2; i >= 1; i--) sift(i, n);
  for (long i = n; i > 1; i--) { long held = a[1]; a[1] = a[i]; a[i] = held; sift(1, i - 1); }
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
