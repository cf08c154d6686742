"""Figures. They need matplotlib, so import these modules only after `extras.require`."""
