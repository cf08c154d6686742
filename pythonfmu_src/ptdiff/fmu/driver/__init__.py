"""Driving an FMU through FMPy."""
