/* Finding a Python on the machine, in no place that the user did not choose. */
#ifndef INSTALLATION_H
#define INSTALLATION_H

#include <limits.h>

typedef struct {
    int minor; /* its version is 3.minor, or 0 if there is no python3 */
    char program[PATH_MAX];
    char library[PATH_MAX]; /* where its shared library is, unless the system keeps that */
} Python3;

/* Describe the python3 that the absolute entries of PATH lead to. */
void ask_python3(Python3 *answer);

/* Find the prefix of the standard library for the libpython in `file`. Return 0 if there is none. */
int find_home(const char *file, int minor, char home[PATH_MAX]);

#endif
