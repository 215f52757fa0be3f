/* Stands in for another system's C library: every inexact function gives the next number up.
   Preloaded into a run, it changes the output only if some result depends on the system. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>

#define SHIFT(type, next, name, parameters, arguments)                  \
    type name parameters {                                              \
        type (*real) parameters = dlsym(RTLD_NEXT, #name);              \
        return next(real arguments, INFINITY);                          \
    }
#define OF_ONE(name)                                                    \
    SHIFT(double, nextafter, name, (double x), (x))                     \
    SHIFT(float, nextafterf, name##f, (float x), (x))
#define OF_TWO(name)                                                    \
    SHIFT(double, nextafter, name, (double x, double y), (x, y))        \
    SHIFT(float, nextafterf, name##f, (float x, float y), (x, y))

OF_ONE(exp) OF_ONE(exp2) OF_ONE(expm1)
OF_ONE(log) OF_ONE(log2) OF_ONE(log10) OF_ONE(log1p)
OF_ONE(sin) OF_ONE(cos) OF_ONE(tan) OF_ONE(asin) OF_ONE(acos) OF_ONE(atan)
OF_ONE(sinh) OF_ONE(cosh) OF_ONE(tanh) OF_ONE(cbrt)
OF_TWO(pow) OF_TWO(atan2) OF_TWO(hypot)
