"""What we add to the paper: a few distinct, whole motifs of any length. docs/search.md explains the method.

The search proposes first shapes, fits each to the curves, ranks the fits, and tests those that it lists.

A *span* is a row (start, stop) of positions on the curves laid end to end. Its *profile* is its values
averaged into a fixed number of bins, which makes spans of different lengths comparable.
"""
