"""The Modelica library against the FMU."""
