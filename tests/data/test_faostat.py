import io

import numpy as np
import pandas as pd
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
        ({"curves": [77]}, "Atlantis"),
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


@pytest.mark.parametrize(
    "ending", ["; weighted average", " (weighted average)", " - Weighted-Average", ",weighted average."]
)
def test_weighted_averages_match_whatever_their_punctuation(made_up, ending):
    made_up.write_text(MADE_UP.replace(", weighted average", ending))
    for item in ("Food price inflation", "Food price inflation, weighted average"):
        assert read_curves(made_up, item=item, curves="World").values[0].tolist() == [[4]]


MIXED = """Area Code,Area,Item,Element,Months Code,Months,Y2001,Y2002
1,Atlantis,Kelp,Price,7001,January,1,3
1,Atlantis,Kelp,Price,7007,July,2,4
1,Atlantis,Kelp,Price,7021,Annual value,90,91
1,Atlantis,Kelp,Index,7021,Annual value,5,6
1,Atlantis,Salt,Price,7016,Dec-Jan-Feb,92,93
1,Atlantis,Salt,Price,7020,Meteorological year,7,8
1,Atlantis,Fish < 5 kg,Price,7016,Dec-Jan-Feb,9,10
1,Atlantis,Pearls,Price,7016,Dec-Jan-Feb,94,95
1,Atlantis,Pearls,Price,7017,Mar-Apr-May,96,97
2,Lemuria,Kelp,Price,7021,Annual value,11,12
2,Lemuria,Salt,Price,7021,Annual value,13,14
"""


@pytest.fixture(params=["wide", "normalised"])
def mixed(request, tmp_path):
    table = pd.read_csv(io.StringIO(MIXED))
    if request.param == "normalised":
        table = table.melt(list(table.columns[:6]), var_name="Year", value_name="Value")
        table["Year"] = table.Year.str.removeprefix("Y")
    table.to_csv(tmp_path / "prices.csv", index=False)
    return tmp_path / "prices.csv"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"item": "Salt"}, [[7, 8], [13, 14]]),
        ({"item": "Kelp", "element": "Index", "curves": "Atlantis"}, [[5, 6]]),
        ({"item": "Kelp", "curves": "Lemuria"}, [[11, 12]]),
        ({"item": "fish (<5 kg)", "curves": "Atlantis"}, [[9, 10]]),
    ],
)
def test_yearly_series_are_read_from_among_monthly_ones(mixed, options, expected):
    curves = read_curves(mixed, **options)
    assert [values.ravel().tolist() for values in curves.values] == expected
    assert curves.times[0].tolist() == [2001, 2002]


@pytest.mark.parametrize("options", [{}, {"item": "Kelp", "element": "Price"}])
def test_months_come_first_and_areas_without_them_are_named(mixed, options, caplog):
    assert [values.ravel().tolist() for values in read_curves(mixed, **options).values] == [[1, 2, 3, 4]]
    assert "'Lemuria' left out" in caplog.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"item": "Pearls", "curves": [1]}, "neither months nor whole years.*Mar-Apr-May"),
        ({"item": "Kelp", "curves": [1, 2]}, "no months for 'Lemuria'.*separately"),
        ({"item": "Fish > 5 kg", "curves": [1]}, "has no item"),
    ],
)
def test_unlike_series_are_never_mixed(mixed, options, cause):
    with pytest.raises(InputError, match=f"prices.csv: .*{cause}"):
        read_curves(mixed, **options)


def test_all_unknown_areas_are_named_at_once_with_the_nearest(tmp_path):
    names = ["Türkiye", "Turkmenistan", "Chile", "China, mainland", *(f"Land {i}" for i in range(300))]
    rows = "".join(f'{code},"{name}",2000,1\n' for code, name in enumerate(names, 1))
    (tmp_path / "a.csv").write_text("Area Code,Area,Year,Value\n" + rows)
    with pytest.raises(
        InputError, match=r"'Turkey' .*Türkiye.*'China' \(nearest: 'China, mainland"
    ) as refusal:
        read_curves(tmp_path / "a.csv", curves=["Turkey", "Chile", "China"])
    assert len(str(refusal.value)) < 400


def test_all_countries_or_regions_less_those_without_the_item(tmp_path, caplog):
    areas = {
        2: "Aland",
        41: "China, mainland",
        351: "China",
        9: "Bland",
        5000: "World",
        5101: "Eastern Africa",
    }
    rows = [
        (code, name, "Rent" if name == "Bland" else "Food", year, code + year % 7)
        for code, name in areas.items()
        for year in range(2000, 2020)
    ]
    pd.DataFrame(rows, columns=["Area Code", "Area", "Item", "Year", "Value"]).to_csv(
        path := tmp_path / "a.csv", index=False
    )
    assert read_curves(path, item="Food", curves="countries").names == ("Aland", "China, mainland")
    assert "'Bland' left out for having no item 'Food'" in caplog.text
    assert read_curves(path, item="Food", curves="Regions", exclude=5000).names == ("Eastern Africa",)
    with pytest.raises(InputError, match="no item 'Food' for 'Bland'") as refusal:
        read_curves(path, item="Food", curves=["Aland", "Bland"])
    assert refusal.value.remedies[0].options == {"exclude": ["Bland"]}
