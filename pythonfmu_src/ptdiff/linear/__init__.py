"""A design as a linear filter: its transfer function, its cut-off and its delay."""
