"""From a file to a table of cells, and from the table to named series."""
