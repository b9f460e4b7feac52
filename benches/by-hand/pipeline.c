// The computation of handlers/pipeline.kk, with one loop in the place of its stages.
#include <stdio.h>

int main(void) {
  long total = 0, digest = 0;
  for (long x = 1, left = 15000000; left > 0; x++) {
    if (x % 3 == 0) continue;
    total = (total + x * x % 1009) % 1000000007;
    digest = (digest * 7 + total) % 1000003;
    left--;
  }
  printf("%ld\n", digest);
}
