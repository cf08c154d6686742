"""Figures. Most need matplotlib, so import those modules only after `extras.require`."""
