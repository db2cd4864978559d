"""What every other part rests on: curves, tables of motifs, times, errors, safe writing and compiling."""
