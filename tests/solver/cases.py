"""Small seeded questions that mix the options, for `oracle` to answer."""

import random
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, count

from mlclique.graph import Graph
from mlclique.options import SolveOptions


def exact(amount):
    return Fraction(str(amount))


@dataclass
class Case:
    """A graph whose nodes and labels are numbers, and the options of a question about it."""

    nodes: int
    labels: int
    pairs: dict
    """(low, high) -> the set of its labels; or with link prices, a dict from label to price."""
    options: dict
    seed: object = None
    known: dict = field(default_factory=dict, repr=False, compare=False)
    """What the oracle has worked out. Change no option once it has been asked."""

    @cached_property
    def has_link_prices(self):
        return any(isinstance(labels, dict) for labels in self.pairs.values())

    @property
    def has_bill(self):
        return self.has_link_prices or "label_costs" in self.options

    @cached_property
    def graph(self):
        rows = [(*pair, *quote) for pair in self.pairs for quote in self.quotes(pair).items()]
        *columns, prices = ([row[index] for row in rows] for index in range(4))
        priced = {"link_prices": prices} if self.has_link_prices else {}
        return Graph.build(range(self.nodes), range(self.labels), *columns, **priced)

    def quotes(self, pair):
        """The labels of a pair, each with its link price."""
        labels = self.pairs.get(pair, {})
        return labels if isinstance(labels, dict) else dict.fromkeys(labels, 0)

    def parsed(self, **more):
        return SolveOptions.parse({"threads": 1, **self.options, **more})

    @property
    def budget(self):
        return exact(self.options.get("budget", 10**9))

    def price(self, labels):
        """The cost of these labels."""
        prices = self.options.get("label_costs", {})
        return sum(exact(prices.get(label, 1)) for label in labels)

    def cost(self, clique):
        """The least cost of one label for each pair, or of all; None if a pair has none."""
        barred = set(self.options.get("excluded_labels", ()))
        offers = [set(self.quotes(pair)) for pair in combinations(sorted(clique), 2)]
        if self.options.get("parallel_edges") == "all":
            used = set().union(*offers)
            return self.price(used) if all(offers) and not used & barred else None
        offers = [labels - barred for labels in offers]
        return self._cheapest_cover(offers) if all(offers) else None

    def _cheapest_cover(self, offers):
        if not offers:
            return 0
        return min(
            self.price([label]) + self._cheapest_cover([o for o in offers if label not in o])
            for label in min(offers, key=len)
        )


class StopAfter:
    """Stands in for an event that is set once the solver has looked at it so many times."""

    def __init__(self, checks):
        self.checks, self.asked = checks, count()

    def is_set(self):
        return next(self.asked) >= self.checks


def _add_labels_per_pair(case, rng):
    if case.options["parallel_edges"] == "any" and case.labels <= 8:
        case.options["labels_per_pair"] = needed = rng.choice([2, 2, 3])
        for labels in case.pairs.values():
            labels.update(rng.choices(range(case.labels), k=rng.randint(needed - 1, 2 * needed)))


def _add_link_price(case, rng):
    prices = rng.choice([[0, 1], [1, 2, 3], [0.25, 1.5, 7], range(1000), [0, 0.1, 0.2, 0.3]])
    for pair, labels in case.pairs.items():
        case.pairs[pair] = {label: rng.choice(prices) for label in sorted(labels)}


def _add_label_costs(case, rng):
    fees = rng.choice([[0, 1], [0, 1, 2, 3, 7], [0.1, 0.2, 0.3, 1.5], [2], [0, 0.25, 50], [0]])
    listed = rng.choice([1, 1, 0.7])
    labels = [label for label in range(case.labels) if rng.random() < listed]
    case.options["label_costs"] = {label: rng.choice(fees) for label in labels}
    case.options["budget"] = rng.choice([case.options["budget"]] * 3 + [0.3, 0.6, 2.75])


def _add_node_weights(case, rng):
    weights = rng.choice(
        [[0, 1], [0, 0, 0, 2], [1, 2, 3], [0, 0.1, 0.2, 0.3], [1, 1, 1, 30], range(100), [0], [5]]
    )
    listed = rng.choice([1, 1, 0.7])
    nodes = [node for node in range(case.nodes) if rng.random() < listed]
    case.options["node_weights"] = {node: rng.choice(weights) for node in nodes}


def _add_minimize(case, rng):
    if case.has_bill:
        case.options["minimize"] = "bill"


def _add_max_bill(case, rng):
    """The bill of a few links and their labels, so that a plan often meets the cap exactly."""
    if case.has_bill:
        pairs = rng.sample(sorted(case.pairs), min(len(case.pairs), rng.choice([0, 1, 3, 6, 12])))
        links = [rng.choice(sorted(case.quotes(pair).items())) for pair in pairs]
        fees = case.price({label for label, _ in links}) if "label_costs" in case.options else 0
        case.options["max_bill"] = float(fees + sum(exact(price) for _, price in links))


def _add_max_labels(case, rng):
    case.options["max_labels"] = rng.choice([0, 1, 1, 2, 2, 3, 3, 4, 6])


def _add_quotas(case, rng):
    quotas = case.options["quotas"] = []
    for _ in range(rng.choice([1, 1, 2, 3])):
        nodes = rng.sample(range(case.nodes), rng.randint(rng.random() < 0.9, case.nodes))
        least = rng.choice([0, 1, 1, 1, 2, 2, 3])
        if rng.random() < 0.8:
            least = min(least, len(nodes))
        limits = {"min": least, "max": least + rng.choice([0, 1, 1, 2])}
        kept = rng.choice([["min"], ["max"], ["min", "max"]])
        quotas.append({"nodes": nodes, **{limit: limits[limit] for limit in kept}})


def _add_required_nodes(case, rng):
    required = rng.sample(range(case.nodes), case.nodes)[: rng.choice([1, 1, 2, 3])]
    case.options["required_nodes"] = required


def _add_excluded_nodes(case, rng):
    others = sorted(set(range(case.nodes)) - set(case.options.get("required_nodes", ())))
    case.options["excluded_nodes"] = rng.sample(others, len(others))[:2]


def _add_excluded_labels(case, rng):
    case.options["excluded_labels"] = [rng.randrange(case.labels)]


def _add_initial_clique(case, rng):
    start = case.options["initial_clique"] = []
    for node in rng.sample(range(case.nodes), case.nodes):
        if all((min(node, other), max(node, other)) in case.pairs for other in start):
            start.append(node)


def _add_target_size(case, rng):
    required = len(case.options.get("required_nodes", ()))
    case.options["target_size"] = max(required + rng.randint(0, 4), 1)


def _add_sweep(case, rng):
    case.options["sweep"] = True


def _add_alternatives(case, rng):
    case.options["alternatives"] = rng.choice([1, 3, 100 if case.nodes > 8 else 6])


_ADDERS = {
    "labels_per_pair": (0.25, _add_labels_per_pair),
    "link_price": (0.65, _add_link_price),
    "label_costs": (0.5, _add_label_costs),
    "node_weights": (0.45, _add_node_weights),
    "minimize": (0.5, _add_minimize),
    "max_bill": (0.35, _add_max_bill),
    "max_labels": (0.3, _add_max_labels),
    "quotas": (0.4, _add_quotas),
    "required_nodes": (0.25, _add_required_nodes),
    "excluded_nodes": (0.2, _add_excluded_nodes),
    "excluded_labels": (0.2, _add_excluded_labels),
    "initial_clique": (0.25, _add_initial_clique),
    "target_size": (0.3, _add_target_size),
    "sweep": (0.35, _add_sweep),
    "alternatives": (0.45, _add_alternatives),
}
"""Each option's chance of being in a question, and what adds it. Later ones see the earlier."""

EVERY_OPTION = frozenset(_ADDERS)
SIZE_AND_COST = frozenset(
    {
        "label_costs",
        "required_nodes",
        "excluded_nodes",
        "excluded_labels",
        "initial_clique",
        "sweep",
    }
)
"""The options that leave the paper's question as it is: one label a pair, and no third goal."""


def _with_options(case, mix, rng):
    for name, (chance, add) in _ADDERS.items():
        if rng.random() < chance and name in mix:
            add(case, rng)
    if case.options.keys() & {"target_size", "max_bill", "max_labels"} and rng.random() < 0.5:
        del case.options["budget"]
    return case


def random_case(seed, mix=EVERY_OPTION, most_nodes=9):
    """A question with a budget, and by chance with each option that `mix` names."""
    rng = random.Random(seed)
    nodes = max(rng.randint(1, most_nodes), rng.randint(1, most_nodes))
    labels = rng.choice([1, 2, 3, 3, 4, 5, 5, 6, 8, 12, 70, 140, 300])
    density = rng.choice([0, 0.3, 0.6, 0.6, 0.8, 0.8, 0.9, 0.9, 1, 1, 1, 1])
    parallel = rng.choice([1, 2, 2, 4] if labels <= (12 if nodes <= 5 else 8) else [1])
    skew = rng.choice([0, 1])
    shares = [rank**-skew for rank in range(1, labels + 1)]
    pairs = {
        pair: set(rng.choices(range(labels), shares, k=rng.randint(1, parallel)))
        for pair in combinations(range(nodes), 2)
        if rng.random() < density
    }
    options = {
        "budget": rng.choice([0, 1, 2, 2, 3, 3, 4, 5, 7, 10, 15, 10**9]),
        "parallel_edges": rng.choice(["any", "any", "any", "all"]),
    }
    return _with_options(Case(nodes, labels, pairs, options, seed), mix, rng)


def wide_case(seed, mix=EVERY_OPTION):
    """A sparser question, with more nodes than one word or one tile of a kernel holds."""
    rng = random.Random(f"wide {seed}")
    nodes, density = rng.choice([(18, 0.6), (35, 0.4), (70, 0.2)])
    labels = rng.randint(4, 6)
    pairs = {
        pair: set(rng.sample(range(labels), rng.randint(1, 4)))
        for pair in combinations(range(nodes), 2)
        if rng.random() < density
    }
    options = {"budget": rng.randint(2, labels), "parallel_edges": "any"}
    return _with_options(Case(nodes, labels, pairs, options, seed), mix, rng)


def with_fine_amounts(case, digits):
    """The question with fees, link prices and weights of so many digits, four of them decimals.

    Many are a step apart, so that a solver which rounds takes a wrong one for the best.
    """
    rng = random.Random(f"fine {case.seed}")
    options, near = dict(case.options), [rng.randrange(10**digits - 3) for _ in range(3)]

    def fine(amounts):
        choices = [*near, rng.randrange(10**digits - 3)]
        return {
            name: amount and (rng.choice(choices) + rng.randrange(3)) / 10**4
            for name, amount in amounts.items()
        }

    pairs = {
        p: fine(quotes) if case.has_link_prices else quotes for p, quotes in case.pairs.items()
    }
    if "node_weights" in options:
        options["node_weights"] = fine(options["node_weights"])
    if "label_costs" in options:
        options["label_costs"] = fine(options["label_costs"])
        fees = list(options["label_costs"].values())
        budget = sum(map(exact, rng.sample(fees, min(len(fees), rng.randint(1, 5)))))
        options["budget"] = min(float(budget), 10**9)
    finer = Case(case.nodes, case.labels, pairs, options, case.seed)
    if "max_bill" in options:
        _add_max_bill(finer, rng)
    return finer
