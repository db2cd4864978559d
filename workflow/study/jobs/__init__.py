"""What every job has in common: its frame, its resources, the digest of its code, and its record."""
