"""What we add to the paper: a few distinct, whole motifs of any length, best first. See docs/shortlist.md.

A *span* is a row (start, stop) of positions on the curves laid end to end. Its *profile* is its values
averaged into a fixed number of bins and centred, which makes spans of different lengths comparable.
"""
