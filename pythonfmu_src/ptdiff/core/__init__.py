"""Parameters, design and steppers.

This package travels inside the pythonfmu FMU under another name, so it uses the standard library
and relative imports alone.
"""
