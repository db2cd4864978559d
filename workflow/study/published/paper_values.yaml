# Numbers printed in the paper, used only as the `paper` column of reproduction.csv.

case_studies:
  world_inflation: {motifs: 30}
  regional_inflation:
    motifs: 415
    occurrences of the top fMSR motif: 6
    occurrences of the top variance motif: 9
    fMSR rank of the top variance motif: 401
  temperature:
    candidates: 2367
    occurrences of the top fMSR motif: 3
    occurrences of the top rank sum motif: 4
    occurrences of the top variance motif: 3
    # The one value that is not as printed; see docs/reproduction.md.
    curves of the top variance motif (the text has North Africa for Northern Europe):
      Central Asia, Eastern Europe, Northern Europe

# Totals over the four motifs of set 7, at n_min = 6.
detail_figures:
  Figure 3: {occurrences: 8, noise: "0.5", missed: 0, extra: 0}
  Figure 4: {occurrences: 8, noise: "2", missed: 2, extra: 4}
  Figure S10: {occurrences: 10, noise: "0.5", missed: 5, extra: 0}

# [correct, extra] by motif, for probKMA and for funBIalign at n_min = 8 and 10. The L = 500 curves were
# never archived, so that block cannot be checked.
table_1:
  L = 200, σ = 0.1:
    1: [[12, 0], [12, 0], [12, 0]]
    2: [[12, 0], [12, 0], [12, 0]]

# [correct, extra] by noise and motif: funBIalign at n_min = 5 to 8, SCRIMP-MP at R = 3, 10, 25 and 50.
tables_2_and_S1:
  "0.5":
    1:
      funBIalign: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[6, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[7, 3], [8, 0], [8, 2], [8, 2]]
    2:
      funBIalign: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[8, 0], [8, 0], [8, 2], [8, 2]]
    3:
      funBIalign: [[6, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[8, 0], [8, 0], [8, 2], [8, 2]]
    4:
      funBIalign: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[5, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[5, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[5, 0], [8, 1], [8, 2], [8, 2]]
  "2":
    1:
      funBIalign: [[7, 0], [8, 1], [8, 1], [8, 1]]
      k = 4: [[3, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[3, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[3, 0], [8, 2], [8, 2], [8, 2]]
    2:
      funBIalign: [[7, 2], [7, 2], [8, 1], [8, 1]]
      k = 4: [[5, 1], [4, 2], [4, 2], [4, 2]]
      k = 6: [[6, 2], [5, 3], [5, 3], [5, 3]]
      k = 8: [[7, 3], [6, 4], [6, 4], [6, 4]]
    3:
      funBIalign: [[6, 1], [8, 0], [8, 0], [8, 0]]
      k = 4: [[5, 1], [5, 1], [5, 1], [5, 1]]
      k = 6: [[5, 1], [6, 2], [6, 2], [6, 2]]
      k = 8: [[5, 1], [7, 3], [7, 3], [7, 3]]
    4:
      funBIalign: [[6, 1], [7, 1], [7, 1], [7, 1]]
      k = 4: [[5, 1], [5, 1], [5, 1], [5, 1]]
      k = 6: [[5, 3], [5, 3], [5, 3], [5, 3]]
      k = 8: [[6, 4], [7, 3], [7, 3], [7, 3]]
  "mixed":
    1:
      funBIalign: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[7, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[7, 0], [8, 0], [8, 0], [8, 0]]
    2:
      funBIalign: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[8, 0], [8, 0], [8, 0], [8, 0]]
      k = 8: [[8, 0], [8, 0], [8, 2], [8, 2]]
    3:
      funBIalign: [[6, 0], [8, 0], [8, 0], [8, 0]]
      k = 4: [[6, 0], [6, 0], [6, 0], [6, 0]]
      k = 6: [[7, 1], [7, 1], [7, 1], [7, 1]]
      k = 8: [[8, 1], [8, 2], [8, 2], [8, 2]]
    4:
      funBIalign: [[6, 1], [6, 1], [6, 1], [7, 1]]
      k = 4: [[4, 2], [4, 2], [4, 2], [4, 2]]
      k = 6: [[5, 3], [5, 3], [5, 3], [5, 3]]
      k = 8: [[6, 4], [7, 3], [7, 3], [7, 3]]
