#define _GNU_SOURCE
#include "installation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* An empty or relative entry of PATH would run a program in the working folder. */
#define ASK_PYTHON3                                                                               \
    "set -f; IFS=:; kept=; for entry in $PATH; do "                                               \
    "case $entry in /*) kept=$kept${kept:+:}$entry;; esac; done; "                                \
    "[ \"$kept\" ] && PATH=$kept python3 -I -S -c 'import sys; n = sys.version_info[1]; "         \
    "print(n, sys.executable, f\"{sys.base_prefix}/{sys.platlibdir}/libpython3.{n}.so.1.0\", "    \
    "sep=\"\\n\")' 2>/dev/null </dev/null"

/* The folders of a prefix that hold libpython, or a program that has it built in. */
static const char *const LAYOUTS[] = {"/lib", "/lib64", "/lib/x86_64-linux-gnu", "/bin"};

static int read_path(FILE *from, char path[PATH_MAX])
{
    if (!fgets(path, PATH_MAX, from)) return 0;
    path[strcspn(path, "\n")] = '\0';
    return path[0] == '/';
}

void ask_python3(Python3 *answer)
{
    FILE *said = popen(ASK_PYTHON3, "r");
    if (!said || fscanf(said, "%d ", &answer->minor) != 1 || !read_path(said, answer->program) ||
        !read_path(said, answer->library))
        answer->minor = 0;
    if (said) pclose(said);
}

static int has(const char *home, const char *lib, int minor, const char *module)
{
    char file[PATH_MAX + 64];
    snprintf(file, sizeof file, "%s/%s/python3.%d/%s", home, lib, minor, module);
    return !access(file, R_OK);
}

/* Python ends the process if it starts without its encodings, and splits a home at a colon. */
static int is_home(const char *home, int minor)
{
    if (home[0] != '/' || strchr(home, ':')) return 0;
    const char *lib = has(home, "lib", minor, "os.py") ? "lib" : "lib64";
    return has(home, lib, minor, "os.py") && has(home, lib, minor, "encodings/__init__.py");
}

int find_home(const char *file, int minor, char home[PATH_MAX])
{
    char folder[PATH_MAX];
    const char *chosen = getenv("PYTHONHOME");
    const int length = realpath(file, folder) ? (int)(strrchr(folder, '/') - folder) : 0;
    for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++) {
        const int size = (int)strlen(LAYOUTS[i]), prefix = length - size;
        if (prefix < 0 || strncmp(folder + prefix, LAYOUTS[i], (size_t)size)) continue;
        snprintf(home, PATH_MAX, "%.*s", prefix ? prefix : 1, folder);
        if (is_home(home, minor)) return 1;
    }
    /* This comes last, since a host may set it for a Python of its own. */
    snprintf(home, PATH_MAX, "%s", chosen ? chosen : "");
    return is_home(home, minor);
}
