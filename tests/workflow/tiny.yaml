# A miniature of config.yaml, laid over it.
datasets:
  world_inflation: null
  regional_inflation: null
  temperature: null
experiments: {short_or_long: null, noisy_points: null, stretched_occurrences: null}
simulation:
  motif_sets: [1, 2]
  motifs_per_set: 2
  occurrences: 6
  noise: 0.1
  mixed_noise: []
  min_occurrences: [6]
  curve_length: 1501
probkma:
  settings: [{curve_length: 201, noise: 0.1}]
  starts: 4
  repetitions: 1
scrimp: {neighbours: 4, radii: 50}
