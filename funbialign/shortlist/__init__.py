"""Step 5, which is not in the paper: a few distinct, complete motifs, best first. See docs/shortlist.md."""
