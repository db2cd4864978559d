"""What is measured once the motifs are known: amplitudes and rates, differences between groups, anomalies."""
