"""What a design does, found by simulating it."""
