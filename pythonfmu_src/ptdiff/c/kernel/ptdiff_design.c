/* From parameters to numbers, as in ptdiff.core.parameters, .bases and .design. */
#include <string.h>

#include "ptdiff.h"
#include "ptdiff_powers.h"

#define REFUSE(...) FAIL(PTDIFF_BAD_PARAMETER, __VA_ARGS__)
#define ROW_OF(member) ((int)(offsetof(ptdiff_parameters, member) / sizeof(double)))

static const struct {
    char name[16];
    double start, low, high;
    char exclusive, integer, allowed[70];
} table[PTDIFF_PARAMETERS] = PARAMETER_ROWS;

static const char base_names[][8] = BASE_NAMES;

/* ---- Parameters ---- */

const char *ptdiff_parameter_name(int row) { return table[row].name; }

int ptdiff_parameter_is_integer(int row) { return table[row].integer; }

double ptdiff_get_parameter(const ptdiff_parameters *parameters, int row)
{
    double value;
    memcpy(&value, (const char *)parameters + (size_t)row * sizeof value, sizeof value);
    return value;
}

static ptdiff_status check_value(int row, double value, char *message)
{
    const int inside = isfinite(value) && table[row].low <= value && value <= table[row].high;
    const int on_edge =
        table[row].exclusive && (value == table[row].low || value == table[row].high);
    if (!inside || on_edge || (table[row].integer && value != floor(value)))
        return REFUSE(SAY_RANGE, table[row].name, value, table[row].allowed);
    return PTDIFF_OK;
}

ptdiff_status ptdiff_set_parameter(ptdiff_parameters *parameters, int row, double value,
                                   char *message)
{
    if (check_value(row, value, message)) return PTDIFF_BAD_PARAMETER;
    memcpy((char *)parameters + (size_t)row * sizeof value, &value, sizeof value);
    return PTDIFF_OK;
}

void ptdiff_default_parameters(ptdiff_parameters *parameters)
{
    memset(parameters, 0, sizeof *parameters);
    for (int row = 0; row < PTDIFF_PARAMETERS; row++)
        ptdiff_set_parameter(parameters, row, table[row].start, NULL);
}

/* Check every value, and merge the numbered gains into the sequences. */
static ptdiff_status check_parameters(ptdiff_parameters *p, char *message)
{
    for (int row = 0; row < PTDIFF_PARAMETERS; row++)
        if (check_value(row, ptdiff_get_parameter(p, row), message)) return PTDIFF_BAD_PARAMETER;
    if (p->order + p->filter_order == 0) return REFUSE(SAY_NO_DERIVATIVE);
    if (p->order + p->filter_order > PTDIFF_MAX_N)
        return REFUSE(SAY_TOO_HIGH, p->order, p->filter_order, TABULATED_RULE);
    for (int i = 0; i < ROWS; i++) {
        if (check_value(ROW_OF(k0), p->k[i], message) || check_value(ROW_OF(l0), p->l[i], message))
            return PTDIFF_BAD_PARAMETER;
        if (i > FMU_MAX_N) continue;
        const double k = ptdiff_get_parameter(p, ROW_OF(k0) + i);
        const double l = ptdiff_get_parameter(p, ROW_OF(l0) + i);
        if (k != 0) p->k[i] = k;
        if (l != 0) p->l[i] = l;
    }
    return PTDIFF_OK;
}

/* ---- Bases ---- */

static ptdiff_status levant_gains(const double *given, const char *name, int n, double *gains,
                                  char *message)
{
    static const double lambdas[] = LEVANT_LAMBDAS;
    double standard = lambdas[n];
    for (int i = 0; i <= n; i++) {
        if (i) standard = lambdas[n - i] * power(standard, (double)(n - i) / (n - i + 1));
        gains[i] = given[i] != 0 ? given[i] : standard;
    }
    return gains[n] < 1 ? REFUSE(SAY_LAST_GAIN, name, n, gains[n]) : PTDIFF_OK;
}

static void binomial_gains(const double *given, int n, double root, double *gains)
{
    double binomial = 1.0;
    for (int i = 0; i <= n; i++) {
        binomial = binomial * (n + 1 - i) / (i + 1);
        gains[i] = given[i] != 0 ? given[i] : binomial * power(root, i + 1);
    }
}

static void add_term(ptdiff_base *base, int row, double a, double p)
{
    base->terms[base->count].row = row;
    base->terms[base->count].a = a;
    base->terms[base->count++].p = p;
}

static ptdiff_status seeber(const ptdiff_parameters *p, int n, ptdiff_base *base, char *message)
{
    static const double standard[] = SEEBER_GAINS;
    if (n != 1) return REFUSE(SAY_BASE_ORDER, n);
    const double k0 = p->k[0] != 0 ? p->k[0] : standard[0];
    const double k1 = p->k[1] != 0 ? p->k[1] : standard[1];
    if (k1 < 1) return REFUSE(SAY_LAST_GAIN, "k", 1, k1);
    const double root = sqrt(p->L), k = SEEBER_TIME / root / p->Tf;
    const double a0 = k0 * root, a1 = k1 * p->L, k2 = k * k;
    add_term(base, 0, a0, 0.5);
    add_term(base, 0, a0 * k2, 1.5);
    add_term(base, 1, a1, 0.0);
    add_term(base, 1, 4.0 * a1 * k2, 1.0);
    add_term(base, 1, 3.0 * a1 * k2 * k2, 2.0);
    base->Tf = p->Tf;
    return PTDIFF_OK;
}

static ptdiff_status menard(const ptdiff_parameters *p, int n, ptdiff_base *base, char *message)
{
    double gains[ROWS];
    if (p->L != 0) return REFUSE(SAY_BASE_NEEDS_NO_L, p->L);
    if (!((n + 1) * p->c - n > 0)) return REFUSE(SAY_MENARD_C, p->c, n, (double)n / (n + 1));
    binomial_gains(p->k, n, 1.0, gains);
    for (int i = 0; i <= n; i++) {
        add_term(base, i, power(p->theta, i + 1) * gains[i], (i + 1) * p->c - i);
        add_term(base, i, power(p->theta, i + 1) * gains[i], (i + 1) * p->b - i);
    }
    base->Tf = 4.0 / p->theta * (1.0 / (1.0 - p->c) + 1.0 / (p->b - 1.0));
    return PTDIFF_OK;
}

static ptdiff_status builtin_base(const ptdiff_parameters *p, int kind, int n, ptdiff_base *base,
                                  char *message)
{
    double gains[ROWS];
    base->Tf = base->alpha_limit = HUGE_VAL;
    base->count = 0;
    if (kind == PTDIFF_MENARD) return menard(p, n, base, message);
    if (kind == PTDIFF_LINEAR) {
        binomial_gains(p->k, n, n + 1.0, gains);
        for (int i = 0; i <= n; i++) add_term(base, i, power(p->r, i + 1) * gains[i], 1.0);
        base->alpha_limit = p->r;
        return PTDIFF_OK;
    }
    if (p->L == 0) return REFUSE(SAY_BASE_NEEDS_L, base_names[kind]);
    if (kind == PTDIFF_SEEBER) return seeber(p, n, base, message);
    if (levant_gains(p->k, "k", n, gains, message)) return PTDIFF_BAD_PARAMETER;
    for (int i = 0; i <= n; i++)
        add_term(base, i, gains[i] * power(p->L, (i + 1.0) / (n + 1)), (double)(n - i) / (n + 1));
    return PTDIFF_OK;
}

static ptdiff_status check_custom(const ptdiff_base *base, int n, char *message)
{
    int fit = base->count > n && base->count <= PTDIFF_MAX_TERMS && base->Tf > 0;
    for (int m = 0; fit && m < base->count; m++) {
        const int row = base->terms[m].row;
        const double p = base->terms[m].p;
        fit = row >= 0 && row <= n && base->terms[m].a > 0 && (p > 0 || (p == 0 && row == n));
    }
    return fit ? PTDIFF_OK
               : REFUSE("The base is not allowed: it must have Tf above 0, and positive terms in "
                        "rows 0 to %d.", n);
}

static int is_hurwitz(double *a, int degree, double margin)
{
    for (int end = degree; end > 0; end--)
        for (int i = 1; i <= end; i++) a[i] -= margin * a[i - 1];
    for (int i = 0; i < degree; i++) {
        if (!(a[i + 1] > 0)) return 0;
        const double ratio = a[i] / a[i + 1];
        for (int j = i + 2; j < degree; j += 2) a[j] -= ratio * a[j + 1];
    }
    return 1;
}

static ptdiff_status check_roots(const ptdiff_design *d, int kind, char *message)
{
    const ptdiff_parameters *p = &d->parameters;
    const int n = d->n, linear = kind == PTDIFF_LINEAR;
    double polynomial[ROWS + 1] = {1.0};
    int given = 0;
    for (int i = 0; i <= n; i++) given |= p->k[i] != 0;
    if (!given || !(linear || kind == PTDIFF_MENARD)) return PTDIFF_OK;
    binomial_gains(p->k, n, linear ? n + 1.0 : 1.0, polynomial + 1);
    const double first = polynomial[1], last = polynomial[n + 1];
    const double margin = linear ? d->alpha * (n + 1) / p->r : 0.0;
    if (is_hurwitz(polynomial, n + 1, margin)) return PTDIFF_OK;
    return REFUSE(SAY_NOT_HURWITZ, first, n, last, base_names[kind], 0.0 - margin);
}

/* ---- The redesign ---- */

static ptdiff_status out_of_range(const ptdiff_design *d, char *message)
{
    const ptdiff_parameters *p = &d->parameters;
    return REFUSE(SAY_GAIN_OVERFLOW, p->Tc, p->L, p->noise, d->alpha);
}

static ptdiff_status redesign(ptdiff_design *d, const ptdiff_base *base, int linear, char *message)
{
    const ptdiff_parameters *p = &d->parameters;
    const double Tf = base->Tf;
    const double alpha = p->alpha != 0 ? p->alpha : Tf < HUGE_VAL ? ALPHA_TF / Tf : 1.0;
    if (alpha >= base->alpha_limit && base->alpha_limit < HUGE_VAL)
        return REFUSE(SAY_ALPHA_LIMIT, alpha, linear ? "r" : "alpha_limit", base->alpha_limit);
    d->alpha = alpha;
    d->pace = larger(alpha, ALPHA_TF / Tf);
    d->rho = p->rho;
    d->release_time = d->euler ? 0.0 : time_to_release(p->noise, d->bound, d->order);
    d->deadline = larger(p->Tc, d->release_time / RELEASE_SHARE) - d->release_time;
    d->eta = -expm1(-alpha * Tf);
    const double scale = alpha * d->deadline;
    if (!(d->eta > 0 && 0 < scale && scale < HUGE_VAL)) return out_of_range(d, message);
    d->beta = p->beta_factor * power(scale / d->eta, d->n + 1 - d->rho);
    d->kappa_max = HUGE_VAL;
    if (Tf < HUGE_VAL) {
        const double room = LOG_MAX + smaller(0.0, log(scale));
        if (!(alpha * Tf < room)) return REFUSE(SAY_ALPHA_OVERFLOW, alpha, room / Tf);
        d->kappa_max = expm1(alpha * Tf) / scale;
    }
    return PTDIFF_OK;
}

/* Return the place of p among the ascending exponents, inserting it if it is new. */
static int place_exponent(ptdiff_design *d, double p)
{
    int m = 0;
    while (m < d->terms && d->exponents[m] < p) m++;
    if (m == d->terms || d->exponents[m] != p) {
        memmove(d->exponents + m + 1, d->exponents + m, (size_t)(d->terms++ - m) * sizeof p);
        d->exponents[m] = p;
    }
    return m;
}

static void multiply_out(ptdiff_design *d, const ptdiff_base *base)
{
    const int n = d->n;
    double columns[ROWS + 1][ROWS + 1] = {{0.0}}; /* c, then those of Q */
    columns[n + 1][n] = 1.0;
    for (int j = n; j >= 0; j--)
        for (int i = 0; i <= n; i++)
            columns[j][i] = columns[j + 1][i + 1] - d->alpha * (i - d->rho) * columns[j + 1][i];
    place_exponent(d, 0.0);
    for (int m = 0; m < base->count; m++) place_exponent(d, base->terms[m].p);
    const int linear = place_exponent(d, 1.0);
    for (int i = 0; i <= n; i++) d->coefficients[i][linear] = columns[0][i];
    for (int m = 0; m < base->count; m++) {
        const int row = base->terms[m].row, place = place_exponent(d, base->terms[m].p);
        const double scaled = base->terms[m].a * power(d->beta, 1.0 - base->terms[m].p);
        for (int i = row; i <= n; i++) d->coefficients[i][place] += columns[row + 1][i] * scaled;
    }
    d->half_powers = d->terms == 5;
    for (int m = 0; m < d->terms; m++) d->half_powers &= d->exponents[m] == 0.5 * m;
}

ptdiff_status ptdiff_make_design(ptdiff_design *d, const ptdiff_parameters *parameters,
                                 const ptdiff_base *custom, char *message)
{
    ptdiff_parameters checked = *parameters;
    const ptdiff_parameters *p = &checked;
    ptdiff_base base;
    if (check_parameters(&checked, message)) return PTDIFF_BAD_PARAMETER;
    memset(d, 0, sizeof *d);
    d->parameters = checked;
    d->order = (int)p->order;
    d->filter_order = (int)p->filter_order;
    const int n = d->n = d->order + d->filter_order;
    d->euler = p->method == PTDIFF_EULER;
    d->redesign = p->redesign != 0;
    d->bound = larger(p->L, p->mu);
    d->dwell = DWELL_SHARE * time_to_release(p->noise, d->bound, d->order);
    d->deadline = p->Tc;
    d->eta = d->beta = d->kappa_max = 1.0;
    if (levant_gains(p->l, "l", n, d->levant, message)) return PTDIFF_BAD_PARAMETER;
    for (int i = 0; i <= n; i++) d->levant[i] *= power(d->bound, (i + 1.0) / (n + 1));

    int kind = custom ? PTDIFF_AUTO : (int)p->base;
    if (!custom && kind == PTDIFF_AUTO)
        kind = p->L == 0 ? PTDIFF_MENARD : n == 1 ? PTDIFF_SEEBER : PTDIFF_LEVANT;
    if (custom ? check_custom(custom, n, message) : builtin_base(p, kind, n, &base, message))
        return PTDIFF_BAD_PARAMETER;
    if (custom) base = *custom;
    if (p->rho > n + 1) return REFUSE(SAY_RHO, p->rho, n + 1);
    if (d->redesign && redesign(d, &base, kind == PTDIFF_LINEAR, message))
        return PTDIFF_BAD_PARAMETER;
    if (check_roots(d, kind, message)) return PTDIFF_BAD_PARAMETER;
    multiply_out(d, &base);

    int fit = d->beta > 0 && isfinite(d->beta) && all_finite(d->exponents, d->terms);
    for (int i = 0; i <= n; i++)
        fit &= d->levant[i] != 0 && isfinite(d->levant[i]) &&
               all_finite(d->coefficients[i], d->terms);
    return fit ? PTDIFF_OK : out_of_range(d, message);
}
