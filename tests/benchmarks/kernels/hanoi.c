#include <stdio.h>
static long height[4], moves;
static void move(long disks, long source, long target, long spare) {
  if (disks > 0) {
    move(disks - 1, source, spare, target);
    height[source]--;
    height[target]++;
    moves++;
    move(disks - 1, spare, target, source);
  }
}
int main(void) {
  long n, rounds;
  if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
  for (; rounds > 0; rounds--) { height[1] = n; move(n, 1, 3, 2); }
  printf("%ld\n", moves + height[3]);
}
