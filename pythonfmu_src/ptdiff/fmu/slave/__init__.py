"""What travels inside the pythonfmu FMU, beside `core`: the standard library and pythonfmu only."""
