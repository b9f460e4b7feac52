// The computation of papers/counter.kk, with a variable in the place of its effect.
#include <math.h>
#include <stdio.h>

__attribute__((noinline)) static double work(long i) {
  return (double)(long)sqrt((double)i);
}

int main(void) {
  double sum = 0;
  for (long i = 100000000; i > 0; i--) sum += work(i);
  printf("%.0f\n", sum);
}
