// The computation of effect-handlers-bench's program of this name: three loops take the place of its choices.
#include <stdio.h>
#include <stdlib.h>

enum { MODULUS = 1000000007 };

int main(int count, char **arguments) {
  long n = count > 1 ? atol(arguments[1]) : 0, total = 0;
  for (long i = n; i > 0; i--)
    for (long j = i - 1; j > 0; j--)
      for (long k = j - 1; k > 0; k--) {
        long hash = i + j + k == n ? (53 * i + 2809 * j + 148877 * k) % MODULUS : 0;
        total = (total + hash) % MODULUS;
      }
  printf("%ld\n", total);
}
