"""What not every installation has."""
