/* The passes over long vectors that the searches are made of. Each takes the length last. */
#ifndef INROAD_SWEEPS_H
#define INROAD_SWEEPS_H

#include <stddef.h>

#define SWEEP_UNLIMITED 1e300

/* a'b */
double sweep_dot(const double* a, const double* b, ptrdiff_t n);
/* out = scale a b */
void sweep_multiply(double* out, double scale, const double* a, const double* b, ptrdiff_t n);
/* out = alpha a + beta b; out may be a */
void sweep_combine(double* out, double alpha, const double* a, double beta, const double* b, ptrdiff_t n);
/* out += scale a b */
void sweep_add_product(double* out, double scale, const double* a, const double* b, ptrdiff_t n);
/* out = 1/a */
void sweep_invert(double* out, const double* a, ptrdiff_t n);
/* max(0, alpha a + beta b) */
double sweep_highest(double alpha, const double* a, double beta, const double* b, ptrdiff_t n);
/* max |a b| */
double sweep_largest_product(const double* a, const double* b, ptrdiff_t n);
/* max(0, -dx/x) */
double sweep_fastest(const double* x, const double* dx, ptrdiff_t n);
/* max(0, -unit h/(x + unit step)) */
double sweep_fastest_after(const double* x, const double* unit, const double* step, const double* h, ptrdiff_t n);
/* c'c, c'e, e'e and |1 - e|^2 */
void sweep_gram(double sums[4], const double* c, const double* e, ptrdiff_t n);
/* The first and second derivatives of -sum log(p + t h) in t */
void sweep_line(double sums[2], const double* p, const double* h, double t, ptrdiff_t n);
/* The gradient and the Hessian (entries 00, 01, 11) of -sum log p along -c and e - along c */
void sweep_plane(double sums[5], const double* p, const double* c, const double* e, double along, ptrdiff_t n);
/* The least and the most nu with c + nu (1 - e) >= 0, within +-SWEEP_UNLIMITED */
void sweep_feasible(double limits[2], const double* c, const double* e, ptrdiff_t n);
/* out = (c + nu (1 - e)) inverse - shift */
void sweep_estimate(
    double* out, const double* c, const double* e, const double* inverse, double nu, double shift, ptrdiff_t n);
/* max(0, -s scale) and sum |s u| */
void sweep_appraise(double found[2], const double* s, const double* scale, const double* u, ptrdiff_t n);

#endif
