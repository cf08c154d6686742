"""What loggers do to a signal, found and undone."""
