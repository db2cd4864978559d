"""The paper's steps 1 to 4: portions, their forest, its candidates, and their filter and rankings."""
