"""Marked stretches of curves: the table of examples, and the label files of other programs."""
