import numpy as np
import pytest

from funbialign import InputError
from funbialign.data import read_curves

MADE_UP = """Area Code,Area,Item Code,Item,Months Code,Unit,Y2001,Y2001F
1,Atlantis,14,Food price inflation,7001,%,1,A
1,Atlantis,14,Food price inflation,7002,%,2,A
1,Atlantis,14,Food price inflation,7020,%,99,A
5000,World,142,"Food price inflation, median",7001,%,3,E
5000,World,141,"Food price inflation, weighted average",7001,%,4,E
"""


@pytest.fixture
def made_up(tmp_path):
    (tmp_path / "cp.csv").write_text(MADE_UP)
    return tmp_path / "cp.csv"


def test_the_plain_item_is_preferred_then_the_weighted_average(made_up):
    curves = read_curves(made_up, item="food price inflation")
    assert [values.ravel().tolist() for values in curves.values] == [[1, 2], [4]]
    assert curves.unit == "Food price inflation (%)"
    assert read_curves(made_up, item="Food price inflation; median", curves="world").values[0] == 3


@pytest.mark.parametrize(
    ("options", "held"),
    [
        ({"item": "Bread"}, "'Food price inflation'"),
        ({}, "weighted average"),
        ({"curves": [77]}, r"Atlantis \(1\)"),
    ],
)
def test_a_missing_item_or_area_lists_what_is_there(made_up, options, held):
    with pytest.raises(InputError, match=held):
        read_curves(made_up, **options)


def test_yearly_domains(tmp_path):
    (tmp_path / "q.csv").write_text(
        "Area Code (M49),Area,Year,Value\n'004,A,2000,1\n'004,A,2001,2\n'004,A,2003,4\n"
    )
    assert read_curves(tmp_path / "q.csv").times[0].tolist() == [2000, 2001, 2002, 2003]


def test_every_layout_of_the_price_indices_gives_the_same_values(reference):
    authors = read_curves(reference / "mirror/funBIalign/case_studies/data/food_price_inflation_regions.csv")
    files = [*reference.glob("faostat-samples/CP_*.csv"), *reference.glob("mirror/faostat/Consumer*.zip")]
    assert len(files) == 3
    for path in files:
        curves = read_curves(
            path, item="Food price inflation", curves="Eastern Africa", start=2001, end="2022-06"
        )
        np.testing.assert_allclose(curves.values[0], authors.values[0], atol=1e-6)


def test_every_layout_of_the_temperatures_gives_months_with_the_known_gap(reference):
    files = [*reference.glob("faostat-samples/ET_*.csv"), *reference.glob("mirror/faostat/Environment*.zip")]
    assert len(files) == 6
    for path in files:
        curves = read_curves(path, element="Temperature change", curves=[5301], start=1990, end=1993)
        assert (curves.names, curves.unit) == (("Central Asia",), "Temperature change (°C)")
        assert np.isnan(curves.values[0][:, 0]).tolist() == [True] * 24 + [False] * 24
