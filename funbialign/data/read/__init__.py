"""From a file or a Python object to curves on a grid, in stages that docs/data.md describes.

1. `folders` finds the files, `formats` the table or signals in a file, and `objects` those in Python.
2. `clocks`, `calendars` and `dates` find the columns that hold the time, and build it.
3. `roles` says what every other column is, and `layouts` splits the table into a draft of the curves.
4. `assembly` and `gridding` put those on even grids, and `doubts` looks for what may be wrong with them.

Each stage writes what it guessed into the `recipe`, and what it lost or invented into the `account`.
Any stage may refuse, with options that might help. `advice` tries those, keeps the ones against which
`judging` finds no sign, and orders them by their accounts.
"""
