"""Our search for motifs of any length. It is not told the case's."""

import pandas as pd

from funbialign import find_motifs
from study.experiments.methods.interface import Method, Variant


class AnyLength(Method):
    name = "find_motifs"

    def find(self, variant: Variant) -> pd.DataFrame:
        case, options = self.case, self.case.options
        return find_motifs(
            case.curves,
            length_range=options.length_range or None,
            min_occurrences=case.min_occurrences,
            size=max(options.shortlist_size, case.truth.motif.nunique()),
            threads=1,
            ignore_amplitude=options.ignore_amplitude,
        ).occurrences
