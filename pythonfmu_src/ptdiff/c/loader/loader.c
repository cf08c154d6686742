/* The Linux binary of the pythonfmu FMU. pythonfmu's own is not linked to Python, so only a Python
 * process can load it. This one provides a Python first, and then passes each call on. */
#define _GNU_SOURCE
#include <ctype.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "fmi2Functions.h"
#include "libpython.h"

#define PYTHONFMU "libpythonfmu-export.so" /* its file beside this one, and its soname */
#define FINALIZE "finalizePythonInterpreter"
#define MOVE "unpack the FMU elsewhere, for example by setting TMPDIR."

/* Each function that is passed on as it is: its name, and its parameters after the instance. */
#define VALUES(type) (, const fmi2ValueReference vr[], size_t n, type values[]), (, vr, n, values)
#define STATUS(type) (, const fmi2StatusKind kind, type *value), (, kind, value)
#define EACH_FUNCTION(X)                                                                          \
    X(fmi2SetDebugLogging, (, fmi2Boolean on, size_t n, const fmi2String names[]),                \
      (, on, n, names))                                                                           \
    X(fmi2SetupExperiment,                                                                        \
      (, fmi2Boolean tolerant, fmi2Real tolerance, fmi2Real start, fmi2Boolean stops,             \
       fmi2Real stop),                                                                            \
      (, tolerant, tolerance, start, stops, stop))                                                \
    X(fmi2EnterInitializationMode, (), ())                                                        \
    X(fmi2ExitInitializationMode, (), ())                                                         \
    X(fmi2Terminate, (), ())                                                                      \
    X(fmi2Reset, (), ())                                                                          \
    X(fmi2GetReal, VALUES(fmi2Real))                                                              \
    X(fmi2GetInteger, VALUES(fmi2Integer))                                                        \
    X(fmi2GetBoolean, VALUES(fmi2Boolean))                                                        \
    X(fmi2GetString, VALUES(fmi2String))                                                          \
    X(fmi2SetReal, VALUES(const fmi2Real))                                                        \
    X(fmi2SetInteger, VALUES(const fmi2Integer))                                                  \
    X(fmi2SetBoolean, VALUES(const fmi2Boolean))                                                  \
    X(fmi2SetString, VALUES(const fmi2String))                                                    \
    X(fmi2GetFMUstate, (, fmi2FMUstate *s), (, s))                                                \
    X(fmi2SetFMUstate, (, fmi2FMUstate s), (, s))                                                 \
    X(fmi2FreeFMUstate, (, fmi2FMUstate *s), (, s))                                               \
    X(fmi2SerializedFMUstateSize, (, fmi2FMUstate s, size_t *n), (, s, n))                        \
    X(fmi2SerializeFMUstate, (, fmi2FMUstate s, fmi2Byte bytes[], size_t n), (, s, bytes, n))     \
    X(fmi2DeSerializeFMUstate, (, const fmi2Byte bytes[], size_t n, fmi2FMUstate *s),             \
      (, bytes, n, s))                                                                            \
    X(fmi2GetDirectionalDerivative,                                                               \
      (, const fmi2ValueReference a[], size_t m, const fmi2ValueReference b[], size_t n,          \
       const fmi2Real seed[], fmi2Real out[]),                                                    \
      (, a, m, b, n, seed, out))                                                                  \
    X(fmi2SetRealInputDerivatives,                                                                \
      (, const fmi2ValueReference vr[], size_t n, const fmi2Integer order[], const fmi2Real x[]), \
      (, vr, n, order, x))                                                                        \
    X(fmi2GetRealOutputDerivatives,                                                               \
      (, const fmi2ValueReference vr[], size_t n, const fmi2Integer order[], fmi2Real x[]),       \
      (, vr, n, order, x))                                                                        \
    X(fmi2DoStep, (, fmi2Real t, fmi2Real H, fmi2Boolean final), (, t, H, final))                 \
    X(fmi2CancelStep, (), ())                                                                     \
    X(fmi2GetStatus, STATUS(fmi2Status))                                                          \
    X(fmi2GetRealStatus, STATUS(fmi2Real))                                                        \
    X(fmi2GetIntegerStatus, STATUS(fmi2Integer))                                                  \
    X(fmi2GetBooleanStatus, STATUS(fmi2Boolean))                                                  \
    X(fmi2GetStringStatus, STATUS(fmi2String))

#define DECLARE(name, ...) name##TYPE *name;
static struct {
    EACH_FUNCTION(DECLARE)
    DECLARE(fmi2FreeInstance, )
    DECLARE(fmi2Instantiate, )
    void (*finalize)(void);
    void *library;
} pythonfmu;

/* Nothing can be passed on, and no instance freed, once Python has ended. */
static fmi2Status python_has_ended(void)
{
    static int said;
    if (!said++)
        fputs("[ptdiff] The host or another FMU has ended Python while this FMU is in use: unload "
              "that FMU last, or " NATIVE "\n", stderr);
    return fmi2Fatal;
}

#define UNPACK(...) __VA_ARGS__
#define DEFINE(name, parameters, arguments)                                             \
    fmi2Status name(fmi2Component c UNPACK parameters)                                  \
    {                                                                                   \
        if (!c) return fmi2Error;                                                       \
        return python_runs() ? pythonfmu.name(c UNPACK arguments) : python_has_ended(); \
    }
#define FORWARD(...) DEFINE(__VA_ARGS__)
EACH_FUNCTION(FORWARD)

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

void fmi2FreeInstance(fmi2Component c)
{
    if (c && python_runs()) pythonfmu.fmi2FreeInstance(c);
}

static int is_resources(const char *folder)
{
    char file[PATH_MAX + 32];
    snprintf(file, sizeof file, "%s/slavemodule.txt", folder);
    return !access(file, R_OK);
}

static int is_utf_8(const char *text)
{
    int due = 0; /* continuation bytes */
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        if (((*byte & 0xC0) == 0x80) != (due > 0) || *byte > 0xF4) return 0;
        due = due ? due - 1 : (*byte >= 0xC0) + (*byte >= 0xE0) + (*byte >= 0xF0);
    }
    return !due;
}

/* pythonfmu decodes only %20, and crashes where it then finds no folder. */
static void decode(const char *uri, char path[PATH_MAX])
{
    size_t length = 0;
    if (!strncmp(uri, "file:", 5)) uri += 5;
    if (!strncmp(uri, "//localhost/", 12)) uri += 11;
    while (!strncmp(uri, "//", 2)) uri++;
    while (*uri && length < PATH_MAX - 1) {
        unsigned char byte = (unsigned char)*uri++;
        if (byte == '%' && isxdigit((unsigned char)uri[0]) && isxdigit((unsigned char)uri[1]))
            uri += 2 * sscanf(uri, "%2hhx", &byte);
        path[length++] = (char)byte;
    }
    path[length] = '\0';
}

/* For hosts that pass no URI, or do not encode it. */
static int find_beside_the_binary(char folder[PATH_MAX])
{
    char path[PATH_MAX + 32];
    Dl_info self;
    if (!dladdr(&pythonfmu, &self) || !realpath(self.dli_fname, folder)) return 0;
    snprintf(path, sizeof path, "%s/../../resources", dirname(folder));
    return realpath(path, folder) && is_resources(folder);
}

/* Each function that returns a text returns NULL, or the reason for failing. */
static const char *find_resources(const char *uri, char folder[PATH_MAX])
{
    decode(uri, folder);
    if (!is_resources(folder) && !find_beside_the_binary(folder))
        return "This FMU cannot find its resources, where the host says or beside its binary.";
    if (strstr(folder, "%20")) return "pythonfmu cannot read a path with %20 in it: " MOVE;
    return is_utf_8(folder) ? NULL : "pythonfmu cannot read a path that is not UTF-8: " MOVE;
}

/* pythonfmu's destructors free one pointer twice unless this empties it first. */
static void release_pythonfmu(void)
{
    if (pythonfmu.library) pythonfmu.finalize();
}

/* A sweep unpacks the FMU anew for each run, so each copy must go with its loader. */
__attribute__((destructor)) static void close_pythonfmu(void)
{
    release_pythonfmu();
    if (pythonfmu.library) dlclose(pythonfmu.library);
    pythonfmu.library = NULL;
}

int __cxa_atexit(void (*function)(void *), void *argument, void *library);

/* The first such binary of a process can never be unloaded. If it is another FMU's, its destructors
 * would corrupt the heap at exit, long after this loader and its own handler have gone. */
static void release_the_first_at_exit(void)
{
    void *first = dlopen(PYTHONFMU, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
    void (*finalize)(void *) = first ? dlsym(first, FINALIZE) : NULL;
    if (finalize) __cxa_atexit(finalize, NULL, NULL);
}

/* Open it by its path: the binaries of all FMUs made with any pythonfmu or PythonFMU3 have the same
 * soname. */
static const char *open_pythonfmu(const char *resources)
{
    static char sentence[1024];
    char file[PATH_MAX + 64];
    snprintf(file, sizeof file, "%s/../binaries/linux64/" PYTHONFMU, resources);
    void *library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    int whole = library && (pythonfmu.finalize = dlsym(library, FINALIZE));
#define FIND(name, ...) whole = whole && (pythonfmu.name = (name##TYPE *)dlsym(library, #name));
    EACH_FUNCTION(FIND)
    FIND(fmi2FreeInstance, )
    FIND(fmi2Instantiate, )
    if (!whole) {
        snprintf(sentence, sizeof sentence, "pythonfmu's binary cannot be loaded (%.700s): see "
                 "the FMU's documentation/externalDependencies.txt, or " NATIVE, dlerror());
        if (library) dlclose(library);
        return sentence;
    }
    pythonfmu.library = library;
    atexit(release_pythonfmu); /* at exit, those destructors run before this loader's */
    release_the_first_at_exit();
    return NULL;
}

/* Each FMU has its own copy of this loader, so the lock is on something that they all share. */
static const char *load_once(const char *resources)
{
    const char *problem = NULL;
    const int lock = open("/proc/self", O_RDONLY | O_CLOEXEC);
    flock(lock, LOCK_EX);
    if (!python_runs()) problem = ensure_python();
    if (!problem && !pythonfmu.library) problem = open_pythonfmu(resources);
    flock(lock, LOCK_UN);
    close(lock);
    return problem;
}

/* The sentence becomes a printf format: some hosts' loggers take no further arguments. */
static void report(const fmi2CallbackFunctions *host, const char *name, const char *sentence)
{
    char format[1024];
    size_t length = 0;
    for (; *sentence && length < sizeof format - 2; sentence++) {
        if (*sentence == '%') format[length++] = '%';
        format[length++] = *sentence;
    }
    format[length] = '\0';
    if (host && host->logger)
        host->logger(host->componentEnvironment, name, fmi2Error, "logStatusError", format);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String uri,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible,
                              fmi2Boolean logging)
{
    char resources[PATH_MAX];
    if (!name) name = "ptdiff";
    const char *problem = find_resources(uri ? uri : "", resources);
    if (!problem) problem = load_once(resources);
    if (!problem)
        return pythonfmu.fmi2Instantiate(name, type, guid, resources, host, visible, logging);
    report(host, name, problem);
    return NULL;
}
