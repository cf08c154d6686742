/* Giving the process a running Python. */
#ifndef LIBPYTHON_H
#define LIBPYTHON_H

#define NATIVE "use the native FMU (ptdiff build --kind native), which needs no Python."

/* Use the process's Python, or else find one and start it. Return NULL, or a sentence that says
 * why there is none. Python is never ended, since it does not reliably start a second time. */
const char *ensure_python(void);

/* Whether it still runs. Another FMU that started Python ends it when it is unloaded. */
int python_runs(void);

#endif
