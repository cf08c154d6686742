"""Choosing parameters from a recorded signal, and smoothing it offline. See docs/tuning.md."""
