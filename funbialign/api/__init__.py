"""What users hold and call. These modules check their input, and leave the work to `paper` and `search`."""
