// The computation of effect-handlers-bench's program of this name: a recursion takes the place of its resumptions.
#include <stdio.h>
#include <stdlib.h>

static long descend(long i, long start) {
  return i == 0 ? start : labs(i - 503 * descend(i - 1, start) + 37) % 1009;
}

int main(int count, char **arguments) {
  long n = count > 1 ? atol(arguments[1]) : 0, result = 0;
  for (int round = 0; round < 1000; round++) result = descend(n, result);
  printf("%ld\n", result);
}
