"""Tables in MAT-files and workbooks."""
