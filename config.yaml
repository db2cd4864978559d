# These are the settings of the workflow. docs/configuration.md explains every key.
# Changing a setting reruns only what depends on it.
version: 1

# A folder or URL that replaces FAOSTAT and GitHub as the source of downloads.
mirror: null

# Each entry is a data set, whose results go to results/datasets/NAME/. To analyse your own file, add an
# entry like this one below `datasets`, and run `./run mine`:
#
#   my_data:
#     file: data/my_data.csv
datasets:
  elnino: # comes with statsmodels, so it needs no download
    example: elnino
    remove: [season]
    min_occurrences: 3

  # The paper's case studies, built by `./run paper`. The numbers under `curves` are FAO's area codes.
  world_inflation:
    faostat: CP # consumer prices
    item: Food price inflation
    curves: [5000] # the world
    start: 2001-01
    end: 2022-06
    # The method `binned` approximates this one, and gives the paper's numbers of motifs; see docs/reproduction.md.
    smoothing: {method: local_linear, bandwidth: 1.5}
    length: 12 # in points, which here are months
    min_occurrences: 4
  regional_inflation:
    faostat: CP
    item: Food price inflation
    curves: &regions
      [5101, 5102, 5103, 5104, 5105, 5203, 5204, 5206, 5207, 5301,
       5302, 5303, 5304, 5305, 5401, 5402, 5403, 5404, 5500]
    start: 2001-01
    end: 2022-06
    smoothing: {method: local_linear, bandwidth: 1.5}
    length: 24
    min_occurrences: 6
  temperature:
    faostat: ET
    element: Temperature change
    curves: *regions # the same list as above
    start: 1961-01
    end: 2021-12
    smoothing: {method: spline} # its penalty is chosen by cross-validation
    length: 120
    min_occurrences: 3

# The paper's simulations. A random curve is made for each set of motifs, number of occurrences and level of noise.
simulation:
  seed: 1
  motif_sets: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] # each number stands for one random set of motifs
  motifs_per_set: 4
  occurrences: [8, 10] # of each motif
  noise: [0.1, 0.5, 1, 2] # how much occurrences differ: the standard deviation of their spline coefficients
  mixed_noise: [0.1, 0.5, 1, 2] # one more level, in which each motif has its own noise; [] for none
  min_occurrences: [5, 6, 7, 8] # the fewest occurrences of a found motif, which the paper calls n_min
  curve_length: 7001 # in points: a multiple of the knot spacing, plus 1
  motif_length: 41 # also a multiple of the knot spacing, plus 1
  shift: 10 # each occurrence moves up or down by at most this
  spline: {order: 3, knot_spacing: 10, beta: [0.45, 0.45], bounds: [-15, 15]}
  # What the detailed figures and Tables 2 and S1 show. If a value is not among those above,
  # the nearest one is used.
  showcase: {motif_set: 7, min_occurrences: 6, noise: [0.5, 2]}

# Each experiment changes some settings of `simulation`, and tries every combination of its lists.
# `./run experiments` builds them; see docs/experiments.md.
experiments:
  short_or_long:
    search_length: [21, 31, 41, 51, 61] # the length to search for, whatever the embedded motifs have
    seed: [1, 2, 3]
    motif_sets: [1, 2, 3]
    occurrences: 8
    noise: 0.5
    min_occurrences: 6
    method: [rank_sum, shortlist, find_motifs, scrimp]
  noisy_points:
    point_noise: [0, 1, 2, 4] # the standard deviation of the noise that is added to every point
    seed: [1, 2, 3]
    motif_sets: [1, 2, 3]
    occurrences: 8
    noise: 0.5
    min_occurrences: 6
    method: [rank_sum, shortlist, find_motifs, scrimp]
  stretched_occurrences:
    stretch: [0, 0.1, 0.2, 0.4] # each occurrence is longer or shorter by up to this share
    seed: [1, 2, 3]
    motif_sets: [1, 2, 3]
    occurrences: 8
    noise: 0.5
    min_occurrences: 6
    method: [rank_sum, shortlist, find_motifs, scrimp]

# The files and the size of every figure.
figures:
  formats: [pdf, png] # also svg, eps and tiff
  width: 177.8 # mm
  font_family: DejaVu Sans
  font_size: 8 # points
  resolution: 200 # dots per inch

# The comparison with the method probKMA, in Table 1. `probkma: null` leaves it out.
probkma:
  settings:
    - {curve_length: 201, noise: 0.1}
    - {curve_length: 501, noise: 2}
  motif_length: 61
  curves: # `count` curves each hold these numbers of occurrences of the two motifs
    - {count: 6, holds: [1, 0]}
    - {count: 6, holds: [0, 1]}
    - {count: 2, holds: [1, 1]}
    - {count: 2, holds: [2, 0]}
    - {count: 2, holds: [0, 2]}
    - {count: 2, holds: [0, 0]}
  min_occurrences: [8, 10] # for the paper's method, funBIalign; the keys below are for probKMA
  clusters: [2, 3]
  min_lengths: [41, 51, 61]
  max_length: 71
  derivative_weight: 0.5
  starts: 20
  repetitions: 10

# The comparison with the method SCRIMP-MP, in Tables 2 and S1. `scrimp: null` leaves it out.
scrimp:
  neighbours: [4, 6, 8] # the most windows that are added to a closest pair, which the paper calls k
  radii: [3, 10, 25, 50] # how far those may lie, as a multiple of the pair's distance, which the paper calls R
  most_motifs: 50
