"""The files that ptdiff writes and reads back."""
