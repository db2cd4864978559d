"""The tables. A module has `items`, which lists its tables, and `display`, which lays one out for reading."""
