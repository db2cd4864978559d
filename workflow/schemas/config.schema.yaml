$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [datasets, simulation]
properties:
  version: {const: 1}
  mirror: {type: [string, "null"]}
  datasets:
    type: [object, "null"]
    additionalProperties: {$ref: "#/$defs/dataset"}
  simulation:
    type: object
    additionalProperties: false
    required: [seed, motif_sets, motifs_per_set, occurrences, noise, mixed_noise, min_occurrences,
               curve_length, motif_length, shift, spline, showcase]
    properties:
      seed: {type: integer, minimum: 0}
      motif_sets: {$ref: "#/$defs/counts"}
      motifs_per_set: {$ref: "#/$defs/count"}
      occurrences: {$ref: "#/$defs/sizes"}
      noise: {$ref: "#/$defs/amounts"}
      mixed_noise: {type: array, items: {$ref: "#/$defs/amount"}}
      min_occurrences: {$ref: "#/$defs/sizes"}
      curve_length: {$ref: "#/$defs/size"}
      motif_length: {type: integer, minimum: 4}
      shift: {$ref: "#/$defs/amount"}
      spline:
        type: object
        additionalProperties: false
        properties:
          order: {$ref: "#/$defs/size"}
          knot_spacing: {$ref: "#/$defs/count"}
          beta: {$ref: "#/$defs/pair"}
          bounds: {$ref: "#/$defs/pair"}
      showcase:
        type: object
        additionalProperties: false
        required: [motif_set, min_occurrences, noise]
        properties:
          motif_set: {$ref: "#/$defs/count"}
          min_occurrences: {$ref: "#/$defs/size"}
          noise: {$ref: "#/$defs/amounts", maxItems: 2}
  probkma:
    type: [object, "null"]
    additionalProperties: false
    required: [settings, motif_length, curves, min_occurrences, clusters, min_lengths, max_length,
               derivative_weight, starts, repetitions]
    properties:
      settings:
        type: array
        uniqueItems: true
        items:
          type: object
          additionalProperties: false
          required: [curve_length, noise]
          properties:
            curve_length: {$ref: "#/$defs/size"}
            noise: {$ref: "#/$defs/amount"}
      motif_length: {$ref: "#/$defs/size"}
      curves:
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [count, holds]
          properties:
            count: {$ref: "#/$defs/count"}
            holds: {type: array, minItems: 1, maxItems: 26, items: {type: integer, minimum: 0}}
      min_occurrences: {$ref: "#/$defs/sizes"}
      clusters: {$ref: "#/$defs/sizes"}
      min_lengths: {$ref: "#/$defs/sizes"}
      max_length: {$ref: "#/$defs/size"}
      derivative_weight: {type: number, minimum: 0, maximum: 1}
      starts: {$ref: "#/$defs/count"}
      repetitions: {$ref: "#/$defs/count"}
  scrimp:
    type: [object, "null"]
    additionalProperties: false
    required: [neighbours, radii, most_motifs]
    properties:
      neighbours: {$ref: "#/$defs/counts"}
      radii: {$ref: "#/$defs/amounts"}
      most_motifs: {$ref: "#/$defs/count"}
  experiments:
    type: [object, "null"]
    additionalProperties: {$ref: "#/$defs/experiment"}
  figures:
    type: [object, "null"]
    additionalProperties: false
    properties:
      formats: {$ref: "#/$defs/list", type: [string, array], items: {enum: [pdf, png, svg, eps, tiff]}}
      width: {type: number, minimum: 60, maximum: 600}
      font_family: {$ref: "#/$defs/text"}
      font_size: {type: number, minimum: 4, maximum: 30}
      resolution: {type: number, minimum: 50, maximum: 1200}

$defs:
  count: {type: integer, minimum: 1}
  size: {type: integer, minimum: 2}
  amount: {type: number, minimum: 0}
  pair: {type: array, items: {type: number}, minItems: 2, maxItems: 2}
  # One value, or a list of different ones.
  list: {minItems: 1, uniqueItems: true}
  counts: {$ref: "#/$defs/list", type: [integer, array], minimum: 1, items: {$ref: "#/$defs/count"}}
  sizes: {$ref: "#/$defs/list", type: [integer, array], minimum: 2, items: {$ref: "#/$defs/size"}}
  amounts: {$ref: "#/$defs/list", type: [number, array], minimum: 0, items: {$ref: "#/$defs/amount"}}
  shares: {$ref: "#/$defs/list", type: [number, array], items: {$ref: "#/$defs/amount", exclusiveMaximum: 1}}
  lengths: {$ref: "#/$defs/list", type: [integer, array], items: {type: integer, minimum: 4}}
  pairs: {anyOf: [{$ref: "#/$defs/pair"}, {$ref: "#/$defs/list", type: array, items: {$ref: "#/$defs/pair"}}]}
  switches: {$ref: "#/$defs/list", type: [boolean, array], items: {type: boolean}}
  text: {type: string, minLength: 1}

  experiment:
    type: [object, "null"]
    additionalProperties: false
    properties:
      seed: {$ref: "#/$defs/list", type: [integer, array], items: {type: integer, minimum: 0}}
      motif_sets: {$ref: "#/$defs/counts"}
      motifs_per_set: {$ref: "#/$defs/counts"}
      occurrences: {$ref: "#/$defs/sizes"}
      noise: {$ref: "#/$defs/amounts"}
      mixed_noise: {type: array, items: {$ref: "#/$defs/amount"}}
      min_occurrences: {$ref: "#/$defs/sizes"}
      curve_length: {$ref: "#/$defs/sizes"}
      motif_length: {$ref: "#/$defs/lengths"}
      shift: {$ref: "#/$defs/amounts"}
      spline:
        type: object
        additionalProperties: false
        properties:
          order: {$ref: "#/$defs/sizes"}
          knot_spacing: {$ref: "#/$defs/counts"}
          beta: {$ref: "#/$defs/pairs"}
          bounds: {$ref: "#/$defs/pairs"}
      search_length: {$ref: "#/$defs/lengths"}
      point_noise: {$ref: "#/$defs/amounts"}
      stretch: {$ref: "#/$defs/shares"}
      scale: {$ref: "#/$defs/shares"}
      background: {$ref: "#/$defs/list", type: [string, array], items: {enum: [spline, random_walk]}}
      ignore_amplitude: {$ref: "#/$defs/switches"}
      scale_channels: {$ref: "#/$defs/switches"}
      representative: {$ref: "#/$defs/list", type: [string, array], items: {enum: [lowest, elbow]}}
      shortlist_size: {$ref: "#/$defs/counts"}
      length_range: {$ref: "#/$defs/pairs"}
      period: {$ref: "#/$defs/amounts"}
      remove: {$ref: "#/$defs/list", type: [string, array], items: {type: [string, array, "null"]}}
      smoothing:
        $ref: "#/$defs/list"
        type: [string, object, array]
        items: {$ref: "#/$defs/smoothing"}
      method:
        $ref: "#/$defs/list"
        type: [string, array]
        items:
          if: {type: string, pattern: '\.py$'}
          else:
            enum: [fmsr, rank_sum, shortlist, find_motifs, scrimp, probkma]
            description: For a method of your own, give the path of its file, which ends in .py.

  dataset:
    type: [object, "null"]
    additionalProperties: false
    dependentRequired:
      url: [sha256]
      sha256: [url]
      group: [samples]
      adjust: [group]
      reference: [group]
      subject: [group]
      categories: [group]
    properties:
      # Where the curves come from: exactly one of file, url, faostat and example.
      file: {$ref: "#/$defs/text"}
      url: {type: string, pattern: "^https?://"}
      sha256: {type: string, pattern: "^[0-9a-fA-F]{64}$"}
      faostat: {$ref: "#/$defs/text"}
      example: {enum: [elnino, co2, sunspots]}
      samples: {$ref: "#/$defs/text"}
      group: {type: [string, number]}
      adjust: {type: [string, array], items: {type: [string, number]}, uniqueItems: true}
      reference: {type: [string, number, boolean]}
      subject: {type: [string, number]}
      categories: {type: [string, array], items: {type: [string, number]}, uniqueItems: true}
      examples: {$ref: "#/$defs/text"}
      export: {type: [string, array], items: {enum: [audacity, raven, mne, bed]}, uniqueItems: true}
      motifs_from: {type: [string, number]}
      # study/settings/schema.py adds the options of the reader and of the search, and the smoothers' settings.
      smoothing: {$ref: "#/$defs/smoothing"}

  smoothing:
    type: [object, string, "null"]
    additionalProperties: false
    required: [method]
    properties:
      method: {$ref: "#/$defs/text"}
