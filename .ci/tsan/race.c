/* A race that .ci/threads must report, or its silence about the kernels would mean nothing. */
int sums[8], count = 8;

void race(void) {
#pragma omp parallel num_threads(2)
#pragma omp for schedule(guided)
    for (long place = 1; place < count; place++) sums[place] = sums[place - 1] + 1;
}
