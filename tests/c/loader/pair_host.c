/* A host without Python that closes a loop of our FMU and a mass of FMI 2 or 3, and prints the
 * position after 1 s. Its arguments: which it loads first, "ours" or "mass", then their folders. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2FunctionTypes.h"
#include "fmi3FunctionTypes.h"
#include "fmu_variables.h"

#define F(fmu, name) ((name##TYPE *)dlsym((fmu).binary, #name))

typedef struct {
    void *binary, *c;
    int fmi3;
} Fmu;

static void logger(void *e, const char *name, fmi2Status s, const char *k, const char *text, ...)
{
    fprintf(stderr, "%s\n", text);
}

static Fmu load(const char *folder, const char *name)
{
    static const fmi2CallbackFunctions functions = {logger, calloc, free, NULL, NULL};
    char file[4096], uri[4096];
    Fmu fmu = {0};
    for (int i = 0; i < 2 && !fmu.binary; i++) {
        const char *platform = i ? "x86_64-linux" : "linux64";
        snprintf(file, sizeof file, "%s/binaries/%s/%s.so", folder, platform, name);
        fmu = (Fmu){dlopen(file, RTLD_NOW | RTLD_LOCAL), NULL, i};
    }
    if (!fmu.binary) exit(2);
    snprintf(uri, sizeof uri, "file://%s/resources", folder);
    if (fmu.fmi3)
        fmu.c = F(fmu, fmi3InstantiateCoSimulation)(name, "", uri + 7, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    else
        fmu.c = F(fmu, fmi2Instantiate)(name, fmi2CoSimulation, "", uri, &functions, 0, 0);
    if (!fmu.c) exit(3);
    return fmu;
}

static void initialize(Fmu fmu)
{
    if (fmu.fmi3 ? F(fmu, fmi3EnterInitializationMode)(fmu.c, 0, 0, 0, 0, 0) ||
                       F(fmu, fmi3ExitInitializationMode)(fmu.c)
                 : F(fmu, fmi2SetupExperiment)(fmu.c, 0, 0, 0, 0, 0) ||
                       F(fmu, fmi2EnterInitializationMode)(fmu.c) ||
                       F(fmu, fmi2ExitInitializationMode)(fmu.c))
        exit(4);
}

/* Set an input, step, and return an output. */
static double step(Fmu fmu, double t, unsigned input, double value, unsigned output)
{
    fmi3Boolean flag;
    if (fmu.fmi3 ? F(fmu, fmi3SetFloat64)(fmu.c, &input, 1, &value, 1) ||
                       F(fmu, fmi3DoStep)(fmu.c, t, 1e-3, 1, &flag, &flag, &flag, &t) ||
                       F(fmu, fmi3GetFloat64)(fmu.c, &output, 1, &value, 1)
                 : F(fmu, fmi2SetReal)(fmu.c, &input, 1, &value) ||
                       F(fmu, fmi2DoStep)(fmu.c, t, 1e-3, 1) ||
                       F(fmu, fmi2GetReal)(fmu.c, &output, 1, &value))
        exit(5);
    return value;
}

static void unload(Fmu fmu)
{
    (fmu.fmi3 ? F(fmu, fmi3FreeInstance) : F(fmu, fmi2FreeInstance))(fmu.c);
    dlclose(fmu.binary);
}

int main(int count, char **arguments)
{
    const int ours_first = !strcmp(arguments[1], "ours");
    const unsigned L_and_Tc[] = {VR_PARAMETER + 3, VR_PARAMETER + 2};
    Fmu ours, mass;
    if (ours_first) ours = load(arguments[2], "ptdiff");
    mass = load(arguments[3], "Mass");
    if (!ours_first) ours = load(arguments[2], "ptdiff");
    F(ours, fmi2SetReal)(ours.c, L_and_Tc, 2, (double[]){100, 0.05});
    initialize(ours), initialize(mass);
    double x = 1, z1 = 0;
    for (int k = 0; k < 1000; k++) {
        const double next = step(mass, k * 1e-3, 1, -25 * x - 10 * z1, 2);
        z1 = step(ours, k * 1e-3, VR_U, x, VR_Z + 1);
        x = next;
    }
    printf("%g\n", x);
    unload(ours_first ? ours : mass);
    if (getenv("END_PYTHON")) { /* as an FMU that has started Python does when it is unloaded */
        ((int (*)(void))dlsym(RTLD_DEFAULT, "PyGILState_Ensure"))();
        ((void (*)(void))dlsym(RTLD_DEFAULT, "Py_Finalize"))();
        printf("%d\n", F(ours, fmi2Terminate)(ours.c));
    }
    unload(ours_first ? mass : ours);
    return 0;
}
