"""What travels inside the pythonfmu FMU, beside `core`: the standard library and pythonfmu only."""

MODEL_NAME = "ptdiff"
START_FILE = "start.json"
