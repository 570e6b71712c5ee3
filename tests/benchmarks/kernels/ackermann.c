#include <stdio.h>
static void ack(long m, long n, long *result) {
  long inner;
  if (m == 0) *result = n + 1;
  else if (n == 0) ack(m - 1, 1, result);
  else { ack(m, n - 1, &inner); ack(m - 1, inner, result); }
}
int main(void) {
  long n, rounds, answer, total = 0;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) { ack(3, n, &answer); total += answer; }
  printf("%ld\n", total);
}
