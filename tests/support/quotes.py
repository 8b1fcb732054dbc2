"""The example sheet of quotes, and its answers by brute force."""

import csv
from functools import cache
from itertools import combinations

from tests.support.data import ROOT

QUOTES = ROOT / "examples" / "quotes.csv"
FEES, CITIES = QUOTES.with_name("fees.csv"), QUOTES.with_name("cities.csv")
READING = {"link_price": "monthly", "skip_incomplete": True}


@cache
def prices(max_latency=float("inf")):
    """For each pair of sites, each carrier's monthly price."""
    offers = {}
    with QUOTES.open(newline="") as file:
        for row in csv.DictReader(file):
            if row["monthly"].isdigit() and float(row["latency_ms"]) <= max_latency:
                pair = frozenset((row["site_a"], row["site_b"]))
                offers.setdefault(pair, {})[row["carrier"]] = int(row["monthly"])
    return offers


@cache
def cheapest(size, per_pair=1, max_latency=float("inf")):
    """The fewest carriers that link `size` sites, and each such set of sites with its least bill.

    The sets come as `(bill, sites)`, the cheapest first.
    """
    offers = prices(max_latency)
    sites = sorted(set().union(*offers))
    carriers = sorted(set().union(*offers.values()))
    for count in range(1, len(carriers) + 1):
        bills = {}
        for chosen in combinations(carriers, count):
            for group in combinations(sites, size):
                quotes = [offers.get(frozenset(pair), {}) for pair in combinations(group, 2)]
                usable = [sorted(quote[c] for c in chosen if c in quote) for quote in quotes]
                if all(len(each) >= per_pair for each in usable):
                    bill = sum(sum(each[:per_pair]) for each in usable)
                    bills[group] = min(bill, bills.get(group, bill))
        if bills:
            return count, sorted((bill, set(group)) for group, bill in bills.items())
    raise ValueError(f"No {size} sites can be linked.")


def column_of(path, heading):
    """One column of an example's list, by the names in its first."""
    with path.open(newline="") as file:
        rows = [(next(iter(row.values())), row[heading]) for row in csv.DictReader(file)]
    return {name: int(cell) if cell.isdigit() else cell for name, cell in rows}


@cache
def meshes():
    """Every set of sites with every set of carriers that links it: `(sites, carriers, bill)`."""
    offers, fees, found = prices(), column_of(FEES, "fee"), []
    sites = sorted(set().union(*offers))
    for carriers in (each for count in range(6) for each in combinations(fees, count)):
        least = {
            pair: min(usable)
            for pair, quotes in offers.items()
            if (usable := [quotes[carrier] for carrier in carriers if carrier in quotes])
        }
        layer = {(): sum(map(fees.get, carriers))}
        while layer := {
            (*group, new): bill + sum(least[frozenset((old, new))] for old in group)
            for group, bill in layer.items()
            for new in sites
            if all(old < new and frozenset((old, new)) in least for old in group)
        }:
            found += [(set(group), set(carriers), bill) for group, bill in layer.items()]
    return found


def most_users(max_bill, allows=lambda sites, carriers: True):
    """The most users that a bill pays for, fees included, and the least bill that reaches them."""
    users = column_of(CITIES, "users")
    options = [
        (sum(map(users.get, sites)), -bill)
        for sites, carriers, bill in meshes()
        if bill <= max_bill and allows(sites, carriers)
    ]
    return max(options)[0], -max(options)[1]


def check_order_list(text, bill, sites, per_pair=1):
    """Assert that this CSV links every two of the sites at the sheet's prices, for this bill."""
    header, *rows = csv.reader(text.splitlines())
    assert header == ["source", "target", "label", "price"]
    pairs = sorted(tuple(sorted(row[:2])) for row in rows)
    assert pairs == sorted([*combinations(sorted(sites), 2)] * per_pair)
    for one, other, carrier, price in rows:
        assert prices()[frozenset((one, other))][carrier] == int(price)
    assert sum(int(row[3]) for row in rows) == bill
