"""What runs a design: the C kernel, or the Python steppers."""
