"""From a file to a table of cells, or to named series."""
