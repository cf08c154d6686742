"""Choosing parameters from a recorded signal alone. See docs/tuning.md."""
