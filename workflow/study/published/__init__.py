"""The authors' archive, the paper's settings and values, and the comparison with them."""
