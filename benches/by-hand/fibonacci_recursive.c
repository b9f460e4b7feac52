// The computation of effect-handlers-bench's program of this name.
#include <stdio.h>
#include <stdlib.h>

static long fibonacci(long n) {
  return n == 0 ? 0 : n == 1 ? 1 : fibonacci(n - 1) + fibonacci(n - 2);
}

int main(int count, char **arguments) {
  printf("%ld\n", fibonacci(count > 1 ? atol(arguments[1]) : 0));
}
