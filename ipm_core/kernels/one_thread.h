/* Hold CHOLMOD's OpenMP regions and its BLAS to one thread for the length of a call. Left alone they make a
   factorization several times slower, and only a limit on the active levels stops the regions. The functions are
   looked up among the libraries that CHOLMOD brought along, which may have neither. */
#include <dlfcn.h>

typedef struct {
    int levels, blas_threads;
} thread_settings;

/* Returns the setting that was replaced, or -1 if nothing changed. */
static int exchange_setting(const char *getter, const char *setter, int wanted) {
    int (*get)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, getter);
    void (*set)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, setter);
    int before = get && set && wanted >= 0 ? get() : wanted;
    if (before == wanted) return -1;
    set(wanted);
    return before;
}

static thread_settings exchange_threads(thread_settings wanted) {
    return (thread_settings){
        exchange_setting("omp_get_max_active_levels", "omp_set_max_active_levels", wanted.levels),
        exchange_setting("openblas_get_num_threads", "openblas_set_num_threads", wanted.blas_threads),
    };
}
