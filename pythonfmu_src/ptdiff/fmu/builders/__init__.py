"""Building both kinds of FMU."""
