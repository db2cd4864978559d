"""probKMA: probabilistic K-means with local alignment, and the motif discovery built on it.

Cremona and Chiaromonte, Journal of Computational and Graphical Statistics, 2023,
doi:10.1080/10618600.2022.2156522.

A package named probkma would be hidden by the public function of that name.
"""
