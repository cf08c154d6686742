"""The paper's examples: their signals, what it claims of them, and their figures."""
