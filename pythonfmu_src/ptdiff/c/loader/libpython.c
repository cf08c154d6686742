/* This includes no header of Python's, so that one binary serves every version. */
#define _GNU_SOURCE
#include "libpython.h"

#include <dlfcn.h>
#include <locale.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "installation.h"

#define OLDEST 11 /* minor versions of Python 3 */
#define NEWEST 24
#define OLDEST_OF_A_HOST 10 /* not promised, but where a host has it, there is no choice */

/* Declare a pointer to one of Python's symbols, or return 0 if it has none of that name. */
#define NEED(declaration, name)                  \
    declaration = dlsym(RTLD_DEFAULT, #name);    \
    if (!name) return 0
#define FUNCTION(result, name, parameters) NEED(result(*name) parameters, name)
#define FLAG(name) NEED(int *name, name)

/* Other FMUs share this Python, and expect the packages that they would have in their own. The
 * standard library stays in front, since PYTHONPATH may name that of another version. Nothing ends
 * this Python, so nothing would flush what they print. */
static const char OPEN_TO_OTHERS[] =
    "def open_to_others():\n"
    "    import os, site, sys\n"
    "    sys.path += filter(None, os.environ.get('PYTHONPATH', '').split(':'))\n"
    "    if os.environ.get('PYTHONNOUSERSITE'): site.ENABLE_USER_SITE = False\n"
    "    above = os.path.dirname(os.path.dirname(sys.executable))\n"
    "    if os.path.isfile(above + '/pyvenv.cfg'): sys.prefix = sys.exec_prefix = above\n"
    "    if sys.stdout: sys.stdout.reconfigure(line_buffering=True)\n"
    "    try: site.main()\n"
    "    except SystemExit: pass\n"
    "open_to_others()\n"
    "del open_to_others\n";

static int (*is_initialized)(void);

int python_runs(void) { return is_initialized && is_initialized(); }

static int minor_version(void *library)
{
    int minor = 0;
    const char *(*version)(void) = dlsym(library, "Py_GetVersion");
    if (version) sscanf(version(), "3.%d", &minor);
    return minor;
}

/* Left to itself, Python looks for its standard library beside the first python3 on PATH, and ends
 * the process if that is another version. So look for it beside the library that is loaded. */
static int locate(void *library, char home[PATH_MAX])
{
    const int minor = minor_version(library);
    Dl_info symbol;
    return minor >= OLDEST && dladdr(dlsym(library, "Py_GetVersion"), &symbol) &&
           find_home(symbol.dli_fname, minor, home);
}

/* Python's extension modules are not linked to it, so its symbols must become global. */
static int adopt(const char *file, int flags)
{
    char home[PATH_MAX];
    void *library = dlopen(file, RTLD_NOW | RTLD_LOCAL | flags);
    if (!library) return 0;
    const int usable = flags == RTLD_NOLOAD || locate(library, home);
    const int adopted = usable && dlopen(file, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
    dlclose(library);
    return adopted;
}

static int adopt_by_name(int newest, int oldest, int flags)
{
    char file[64];
    for (int minor = newest; minor >= oldest; minor--) {
        snprintf(file, sizeof file, "libpython3.%d.so.1.0", minor);
        if (adopt(file, flags)) return 1;
    }
    return 0;
}

/* The python3 on PATH comes first, since it has the packages that other FMUs need. pyenv, conda and
 * uv keep its library where the system does not look. */
static int adopt_for(const Python3 *python3)
{
    const int minor = python3->minor;
    if (minor >= OLDEST && (adopt(python3->library, 0) || adopt_by_name(minor, minor, 0))) return 1;
    return adopt_by_name(NEWEST, OLDEST, 0);
}

/* Both ways start Python in UTF-8, without signal handlers, `site` or the PYTHON* variables. */
static int start_from_3_14(const char *home, const char *program)
{
    FUNCTION(void *, PyInitConfig_Create, (void));
    FUNCTION(int, PyInitConfig_SetInt, (void *, const char *, int64_t));
    FUNCTION(int, PyInitConfig_SetStr, (void *, const char *, const char *));
    FUNCTION(int, Py_InitializeFromInitConfig, (void *));
    FUNCTION(void, PyInitConfig_Free, (void *));
    void *config = PyInitConfig_Create();
    if (!config) return 0;
    const int failed = PyInitConfig_SetInt(config, "utf8_mode", 1) ||
                       PyInitConfig_SetInt(config, "site_import", 0) ||
                       PyInitConfig_SetInt(config, "isolated", 0) ||
                       PyInitConfig_SetInt(config, "user_site_directory", 1) ||
                       PyInitConfig_SetStr(config, "home", home) ||
                       PyInitConfig_SetStr(config, "program_name", program) ||
                       Py_InitializeFromInitConfig(config);
    PyInitConfig_Free(config);
    return !failed;
}

static int start_before_3_14(const char *home, const char *program)
{
    FLAG(Py_UTF8Mode);
    FLAG(Py_NoSiteFlag);
    FLAG(Py_IgnoreEnvironmentFlag);
    FUNCTION(wchar_t *, Py_DecodeLocale, (const char *, size_t *));
    FUNCTION(void, Py_SetPythonHome, (const wchar_t *));
    FUNCTION(void, Py_SetProgramName, (const wchar_t *));
    FUNCTION(void, Py_InitializeEx, (int));
    char *locale = strdup(setlocale(LC_CTYPE, NULL)); /* which Python changes for the whole host */
    *Py_UTF8Mode = *Py_NoSiteFlag = *Py_IgnoreEnvironmentFlag = 1;
    Py_SetPythonHome(Py_DecodeLocale(home, NULL));
    Py_SetProgramName(Py_DecodeLocale(program, NULL));
    Py_InitializeEx(0);
    setlocale(LC_CTYPE, locale);
    free(locale);
    return 1;
}

/* The program tells Python which virtual environment it is in. Without one it would search PATH. */
static int start(const char *home, const Python3 *python3)
{
    FUNCTION(int, PyRun_SimpleStringFlags, (const char *, void *));
    FUNCTION(void *, PyEval_SaveThread, (void));
    const int minor = minor_version(RTLD_DEFAULT);
    char own[PATH_MAX + 32];
    snprintf(own, sizeof own, "%s/bin/python3.%d", home, minor);
    const char *program = python3->minor == minor ? python3->program : own;
    if (!(minor < 14 ? start_before_3_14 : start_from_3_14)(home, program)) return 0;
    PyRun_SimpleStringFlags(OPEN_TO_OTHERS, NULL);
    PyEval_SaveThread(); /* any thread may call the FMU */
    return 1;
}

const char *ensure_python(void)
{
    Python3 python3;
    char home[PATH_MAX];
    /* A host may have loaded a Python without sharing its symbols: never add a second one. */
    const int loaded = minor_version(RTLD_DEFAULT) || adopt_by_name(NEWEST, OLDEST, RTLD_NOLOAD);
    if (!loaded) ask_python3(&python3);
    if (!loaded && !adopt_for(&python3))
        return "This FMU needs Python 3.11 or later as a shared library (libpython3.N.so.1.0) with "
               "its standard library, beside the python3 on PATH or from the system: install one, "
               "or " NATIVE;
    if (minor_version(RTLD_DEFAULT) < OLDEST_OF_A_HOST)
        return "This FMU needs Python 3.11 or later, and its host has an older one: " NATIVE;
    is_initialized = dlsym(RTLD_DEFAULT, "Py_IsInitialized");
    if (python_runs()) return NULL;
    if (!locate(RTLD_DEFAULT, home))
        return "The host's libpython is older than 3.11, or has no standard library beside it: set "
               "PYTHONHOME to the folder that holds its lib/python3.N, or " NATIVE;
    if (loaded) ask_python3(&python3);
    return is_initialized && start(home, &python3) ? NULL : "Python could not be started: " NATIVE;
}
