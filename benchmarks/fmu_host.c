/* Steps an FMI 2 Co-Simulation instance, and reads one output after each step. */
typedef int (*do_step)(void *instance, double time, double size, int final);
typedef int (*get_real)(void *instance, const unsigned *references, unsigned long long count, double *values);

AC_API int run(void *instance, do_step step, get_real get, unsigned reference, double size, int count, double *values) {
    for (int k = 0; k < count; k++)
        if (step(instance, k * size, size, 1) || get(instance, &reference, 1, values + k)) return 1;
    return 0;
}
