"""Lists of fees, weights and groups."""

import pytest

from mlclique import AmbiguousGraphError, InputError
from mlclique.formats.lists import read_list
from mlclique.options.reading import ListOptions

from .readers.test_xlsx import saved, workbook

FEES = {"north": 2.5, "south-east": 1200}


def amounts(text, **options):
    data = text.encode() if isinstance(text, str) else text
    return read_list(data, "fees", "fees", ListOptions(**options)).amounts()


@pytest.mark.parametrize(
    "data",
    [
        "north,2.5\nsouth-east,1200\n",
        "carrier,fee\r\nnorth,2.5\r\nsouth-east,1200",
        'carrier,Fee 2026,note\nnorth,2.5,new\nsouth-east,"1,200.00",\n',
        "north;2,5\nsouth-east;1200\n",
        "Carrier\tFee\nnorth\t2,50\nsouth-east\t1.200,00\n".encode("utf-16"),
        '\ufeff{"north": 2.5, "south-east": 1200}',
        "north = 2.5\n\n# Due in May\nsouth-east = 1,200\n",
        "Fee,Carrier\n2.5,north\n1200,south-east\n1202.5,Total\n",
        "north 2.5\nsouth-east 1200\n",
        "north\tsouth-east\n2.5\t1200\n",
        "Who\t€/month\nnorth\t2,50 €\nsouth-east\t1.200 €\n",
        "Carrier\t2025\nnorth\tkr 2,50\nsouth-east\tkr 1 200,-\n",
        "Anbieter;Gebühr\nnorth;EUR 2,5\nsouth-east;1200\n",
        "Fees of March\n\nNo.;Carrier;Term;Monthly fee\n1;north;12;2,5\n2;south-east;24;1200\n",
        saved(workbook(Notes=[("Due",)], Fees=[("carrier", "fee"), *FEES.items()])),
    ],
    ids=range(15),
)
def test_a_list_is_read_as_people_save_it(data):
    assert amounts(data) == FEES


def test_an_accountants_dash_is_zero_and_a_quoted_name_is_whole():
    assert amounts("north\t $ -   \nsouth\t $ 1,200.00\n") == {"north": 0, "south": 1200}
    assert amounts('"North, Inc." = 2\nx=y = 3') == {"North, Inc.": 2, "x=y": 3}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("north,1\nsouth,ask\n", "Line 2"),
        ("alpine\ton request\nsouth\t2\n", "Line 1"),
        ("alpine, on request\nsouth, 2\n", "Line 1"),
        ("alpine,price on request\nsouth,2\n", "Line 1"),
        ("alpine,no fee\nsouth,2\n", "Line 1"),
        ("alpine\nsouth,2\nnorth,3\n", "Line 1"),
        ("north,TBD\nsouth,2\n", "Line 1"),
        ("north,-\nsouth,2\n", "Line 1"),
        ("north,2k\nsouth,3k\n", "Line 1"),
        ("north,$1\nsouth,€2\n", "one currency"),
        ("carrier,fee\nnorth,1,200\nsouth,900\n", "Line 2"),
        ("north,1\nnorth,2\n", "two prices"),
        ("north,1\n,2\n", "no name"),
        ("north\nsouth\n", "one column"),
        (" \n", "empty"),
    ],
)
def test_a_wrong_list_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        amounts(text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("north\t1.200 €\n", {"decimal": "comma"}, 1200),
        ("north,1,2\nsouth,3,4\n", {"column": 3}, 2),
        ("carrier,setup,fee\nnorth,1,2\n", {"column": "fee"}, 2),
    ],
)
def test_doubt_is_refused_and_an_option_settles_it(text, options, expected):
    with pytest.raises(AmbiguousGraphError) as caught:
        amounts(text)
    assert caught.value.options == tuple(options)
    assert amounts(text, **options)["north"] == expected


def test_a_third_column_never_stands_in_for_the_fees():
    with pytest.raises(InputError, match="on request"):
        amounts("carrier,fee,term\nnorth,on request,12\n")


@pytest.mark.parametrize(
    "text",
    [
        "site,region\nAMS,west\nFRA,east\nLHR,west\nMAD,\n",
        "AMS = west\nFRA = east\nLHR = west",
        "Site;Users;Region\nAMS;1;west\nFRA;2;east\nLHR;3;west\n",
        '{"west": ["AMS", "LHR"], "east": ["FRA"]}',
    ],
)
def test_groups(text):
    groups = read_list(text.encode(), "", "groups", None).groups()
    assert groups == {"west": ["AMS", "LHR"], "east": ["FRA"]}
