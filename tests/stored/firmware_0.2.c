/* Firmware as it was written for release 0.2: every function of ptdiff.h, and each member that it
 * tells users to read. It exits with the number of the line whose check failed. */
#include <math.h>
#include <string.h>

#include "ptdiff.h"

#define CHECK(condition) if (!(condition)) return __LINE__
#define COUNT 2000

static double t[COUNT], u[COUNT], z[2 * COUNT], kappa[COUNT];
static unsigned char converged[COUNT];

int main(void)
{
    ptdiff_status (*const sample)(ptdiff_state *, const ptdiff_design *, double, double, int,
                                  char *) = ptdiff_sample;
    const ptdiff_base base = {HUGE_VAL, HUGE_VAL, 2, {{0, 1.5, 0.5}, {1, 1.1, 0.0}}};
    const ptdiff_batch batch = {COUNT, t, u, 1, NULL, NULL, z, kappa, converged};
    char message[PTDIFF_MESSAGE_SIZE];
    ptdiff_parameters parameters;
    ptdiff_design design;
    ptdiff_state state, copy;
    double x[PTDIFF_MAX_N + 1], rates[PTDIFF_MAX_N + 1];
    size_t done;

    ptdiff_default_parameters(&parameters);
    CHECK(!strcmp(ptdiff_parameter_name(2), "Tc") && !ptdiff_parameter_is_integer(2));
    CHECK(ptdiff_set_parameter(&parameters, 2, -1, message) == PTDIFF_BAD_PARAMETER);
    CHECK(ptdiff_set_parameter(&parameters, 2, 0.5, NULL) == PTDIFF_OK);
    CHECK(ptdiff_get_parameter(&parameters, 2) == parameters.Tc);
    parameters.noise = 1e-3;
    parameters.adapt = 1;
    parameters.L = 0;
    parameters.recover = 2;
    CHECK(!ptdiff_make_design(&design, &parameters, NULL, message) && design.n == 1);

    ptdiff_init(&state, &design);
    copy = state;
    for (int k = 0; k < COUNT; k++) {
        t[k] = k * 1e-3;
        u[k] = k == 700 ? NAN : 3 * t[k] + (k == 800 ? 50 : 0) + (k >= 1000 ? 7 : 0);
        CHECK(!sample(&state, &design, t[k], u[k], 0, message));
    }
    CHECK(!ptdiff_estimate(&state, &design, 2.0, x, NULL) && fabs(x[1] - 3) < 1e-6);
    CHECK(state.converged && state.missing == 1 && state.outliers == 2 && state.restarts == 1);
    CHECK(state.first_restart == t[1001] && state.last_restart == t[1001]);
    CHECK(ptdiff_kappa(&state, &design, 2.0) == 1 && !ptdiff_notice(&state, message));
    CHECK(ptdiff_recovery(&state, message) && strstr(message, "restarted at t = 1.001"));
    CHECK(!ptdiff_run(&copy, &design, &batch, &done, message) && done == COUNT);
    CHECK(z[2 * COUNT - 1] == x[1] && kappa[COUNT - 1] == 1 && converged[COUNT - 1]);
    CHECK(ptdiff_sample(&state, &design, 0.0, 0.0, 0, message) == PTDIFF_BAD_SAMPLE);
    ptdiff_restart(&state, &design);
    CHECK(!state.converged && !ptdiff_sample(&state, &design, 0.0, 0.0, 0, message));

    ptdiff_default_parameters(&parameters);
    parameters.method = PTDIFF_EULER;
    CHECK(!ptdiff_make_design(&design, &parameters, &base, message));
    ptdiff_init(&state, &design);
    x[0] = 1.0, x[1] = 0.0;
    ptdiff_rates(&state, &design, 0.0, 0.0, x, rates);
    CHECK(fabs(rates[0] + 1.5 * sqrt(2.0) - 1) < 1e-12);
    CHECK(!ptdiff_observe(&state, &design, 0.0, 0.0, 0, x, message));
    CHECK(ptdiff_size(2) == sizeof state);
    return 0;
}
