"""From what a log says of time to increasing seconds."""
