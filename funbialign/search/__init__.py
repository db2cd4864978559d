"""What we add to the paper: a few distinct, whole motifs of any length. docs/search.md explains the method.

An occurrence is a motif's shape at some level, size and duration, plus noise. The evidence for a motif is how
much better the curves are predicted with it than without, less the cost of describing its occurrences.

A *span* is a row (start, stop) of positions on the curves laid end to end. Its *profile* is its values
averaged into a fixed number of bins, which makes spans of different lengths comparable.
"""
