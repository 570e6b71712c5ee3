#include <stdio.h>
static long a[100001], merged[100001], n;
static long seed = 1;
static long next(void) {
  seed = seed * 75 + 74;
  return seed -= (long)(seed / 65537.0) * 65537;
}
static void sort(long low, long high) {
  if (low >= high) return;
  long middle = (low + high) / 2.0, i = low, j = middle + 1, k = low;
  sort(low, middle);
  sort(middle + 1, high);
  while (i <= middle && j <= high) {
    if (a[i] <= a[j]) merged[k++] = a[i++];
    else merged[k++] = a[j++];
  }
  while (i <= middle) merged[k++] = a[i++];
  for (i = low; i < k; i++) a[i] = merged[i];
}
int main(void) {
  long rounds, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) {
    for (long i = 1; i <= n; i++) a[i] = next();
    sort(1, n);
    total += a[1] + a[100] + a[n];
  }
  printf("%ld\n", total);
}
