"""The design report: a simulation of the design, and its text and figure."""
