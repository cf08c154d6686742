"""The command line. A command is a module with `run(arguments)`, imported when it is needed."""
