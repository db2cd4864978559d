"""The simulated curves, and the methods that are compared on them."""
