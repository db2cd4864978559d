"""What the rules and scripts share: the paper's grid, its archive, and its figures and tables."""
