# The paper's settings, which `./run published` uses whatever config.yaml says.
# `archived` is a path in the authors' archive, listed in checksums.txt.
datasets:
  world_inflation:
    archived: funBIalign/case_studies/data/food_price_inflation_world.csv
    smoothing: {method: binned, bandwidth: 1.5}
    length: 12
    min_occurrences: 4
  regional_inflation:
    archived: funBIalign/case_studies/data/food_price_inflation_regions.csv
    smoothing: {method: binned, bandwidth: 1.5}
    length: 24
    min_occurrences: 6
  temperature: # archived after smoothing, and without its dates
    archived: funBIalign/case_studies/data/FAOSTAT_tempchange_region_smooth.RData
    first_month: 1961-01
    unit: Temperature change (°C)
    length: 120
    min_occurrences: 3

# In the case studies' figures and in reproduction.csv. Everywhere else it is `pooled`; see docs/reproduction.md.
variance_formula: as_published

simulation:
  seed: 1
  motif_sets: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  motifs_per_set: 4
  occurrences: [8, 10]
  noise: [0.1, 0.5, 1, 2]
  mixed_noise: [0.1, 0.5, 1, 2]
  min_occurrences: [5, 6, 7, 8]
  curve_length: 7001
  motif_length: 41
  shift: 10
  spline: {order: 3, knot_spacing: 10, beta: [0.45, 0.45], bounds: [-15, 15]}
  showcase: {motif_set: 7, min_occurrences: 6, noise: [0.5, 2]}

probkma:
  settings:
    - {curve_length: 201, noise: 0.1}
    - {curve_length: 501, noise: 2}
  motif_length: 61
  curves:
    - {count: 6, holds: [1, 0]}
    - {count: 6, holds: [0, 1]}
    - {count: 2, holds: [1, 1]}
    - {count: 2, holds: [2, 0]}
    - {count: 2, holds: [0, 2]}
    - {count: 2, holds: [0, 0]}
  min_occurrences: [8, 10]
  clusters: [2, 3]
  min_lengths: [41, 51, 61]
  max_length: 71
  derivative_weight: 0.5
  starts: 20
  repetitions: 10

scrimp:
  neighbours: [4, 6, 8]
  radii: [3, 10, 25, 50]
  most_motifs: 50
