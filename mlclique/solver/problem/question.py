"""A graph and its options, with names turned into numbers and prices into whole units."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import combinations, islice
from math import comb, gcd

import numpy as np

from ...errors import quote
from ...graph import PRICE_SCALE, Amounts, Graph, count_of
from ...limits import MAX_TOTAL
from ...messages import mention
from ...names import Names, names_in, refusal
from ...options import SolveOptions
from ...result import Cost
from .objective import Goal, Objective
from .plain import EdgeArrays, Solution

_PAIRS_TO_LIST = 10
_NO_BILL = (
    "but nothing has a price. Give " + mention("label_costs") + ", or read the graph with "
) + (mention("link_price") + ".")


def _scaled(amount: float) -> int:
    return int(Decimal(str(amount)) * PRICE_SCALE)


def unscaled(amount: int) -> Cost:
    """A whole number of ten-thousandths as the price that the caller knows."""
    return amount / PRICE_SCALE if amount % PRICE_SCALE else amount // PRICE_SCALE


def _in_units(count: int, listed: dict[int, float]) -> tuple[Amounts, int]:
    """`count` amounts, which are 1 unless listed, as multiples of one unit; and that unit.

    The largest unit that measures them all keeps the numbers small, and all 1 if they are equal.
    """
    amounts = np.full(count, PRICE_SCALE, np.int64)
    amounts[list(listed)] = [_scaled(amount) for amount in listed.values()]
    unit = int(np.gcd.reduce(amounts)) or PRICE_SCALE
    return amounts // unit, unit


def _numbered(
    amounts: Mapping[Hashable, float] | None, names: Names, option: str, fault: str
) -> dict[int, float]:
    """An option's amounts, by the numbers of the nodes or labels that it names."""
    listed: dict[int, float] = {}
    for name, amount in (amounts or {}).items():
        if listed.setdefault(names.number(name, option, name), amount) != amount:
            raise refusal(f"{fault} Keep one.", option, name)
    return listed


@dataclass(frozen=True)
class Quota:
    """A clique holds from `least` to `most` of these nodes."""

    nodes: frozenset[int]
    least: int
    most: int
    title: str
    """What messages call it."""

    def allows(self, nodes: Iterable[int]) -> bool:
        return self.least <= len(self.nodes.intersection(nodes)) <= self.most


class Question:
    """What the caller asks, in numbers. Raises `OptionError` where an option does not fit."""

    def __init__(self, graph: Graph, options: SolveOptions) -> None:
        self.graph = graph
        self.options = options
        self.objective = Objective.of(options, has_link_prices=graph.link_prices is not None)
        self.edges = EdgeArrays(graph.sources, graph.targets, graph.label_ids, graph.link_prices)
        self.any_label = options.parallel_edges == "any"
        self.per_pair = options.labels_per_pair
        self.max_size = min(graph.node_count, options.target_size or graph.node_count)
        self.nodes, self.labels = names_in(graph)
        self.required = self.nodes.numbers(options.required_nodes, "required_nodes")
        self.excluded_nodes = self.nodes.numbers(options.excluded_nodes, "excluded_nodes")
        self.excluded_labels = self.labels.numbers(options.excluded_labels, "excluded_labels")
        self.start = self.nodes.numbers(options.initial_clique, "initial_clique")
        self.quotas = [self._quota(index) for index in range(len(options.quotas or ()))]

        self.listed_prices = _numbered(
            options.label_costs, self.labels, "label_costs", "gives a second price to one label."
        )
        self.prices, self.unit = _in_units(graph.label_count, self.listed_prices)
        self.fee_unit = 0 if options.label_costs is None else self.unit
        """What one unit of cost adds to the bill."""
        self.listed_weights = _numbered(
            options.node_weights, self.nodes, "node_weights", "gives a second weight to one node."
        )
        self.weights: Amounts | None = None
        self.weight_unit = PRICE_SCALE
        if options.node_weights is not None:
            self.weights, self.weight_unit = _in_units(graph.node_count, self.listed_weights)

        # A cap that is a budget in other words becomes one, and is then None here.
        self.budget = _scaled(options.budget) // self.unit
        self.budget_option = "budget"
        """The option that sets `budget`."""
        self.max_labels = options.max_labels
        self.max_bill = None if options.max_bill is None else _scaled(options.max_bill)
        if self.max_labels is not None and (self.prices == 1).all():
            self._lower_budget(self.max_labels, "max_labels")
            self.max_labels = None
        if self.max_bill is not None and graph.link_prices is None and self.fee_unit:
            self._lower_budget(self.max_bill // self.fee_unit, "max_bill")
            self.max_bill = None
        self._check()

    @property
    def is_plain(self) -> bool:
        """Whether its size and its cost are those of its `PlainProblem`."""
        has_caps = self.max_labels is not None or self.max_bill is not None
        return self.weights is None and not self.quotas and not has_caps

    @property
    def has_bill(self) -> bool:
        return self.graph.link_prices is not None or self.options.label_costs is not None

    @property
    def most_links(self) -> int:
        """No clique has more edges."""
        most_pairs = self.max_size * (self.max_size - 1) // 2
        return most_pairs * self.per_pair if self.any_label else self.graph.edge_count

    @cached_property
    def useless_nodes(self) -> list[int]:
        """The excluded nodes, and those of weight 0 that no rule can need beside another node."""
        if self.weights is None:
            return self.excluded_nodes
        wanted = set(self.required).union(*(quota.nodes for quota in self.quotas if quota.least))
        weightless = set(np.flatnonzero(self.weights == 0).tolist())
        return sorted((weightless - wanted).union(self.excluded_nodes))

    def bare(self) -> "Question":
        """The same question about size and cost alone: without weights, quotas, a bill or caps."""
        bare = copy(self)
        bare.objective = Objective(("size", "cost"), ("size", "cost"))
        bare.weights = bare.max_labels = bare.max_bill = None
        bare.quotas, bare.useless_nodes = [], self.excluded_nodes
        return bare

    def amount(self, units: int) -> Cost:
        """A number of whole units as the price that the caller knows."""
        return unscaled(units * self.unit)

    def stated(self, goal: Goal, value: int) -> Cost:
        """A value of a goal as the number that the caller knows."""
        return unscaled(value * self._unit_of(goal))

    def counted(self, goal: Goal, stated: Cost) -> int:
        """The inverse of `stated`."""
        return _scaled(stated) // self._unit_of(goal)

    def weight_of(self, nodes: list[int]) -> int:
        return len(nodes) if self.weights is None else sum(self.weights[nodes].tolist())

    def allows_nodes(self, nodes: Collection[int]) -> bool:
        """Whether these nodes meet the target size, the required nodes and the quotas."""
        return (
            0 < len(nodes) <= self.max_size
            and set(self.required).issubset(nodes)
            and all(quota.allows(nodes) for quota in self.quotas)
        )

    def lone_nodes(self, count: int) -> list[int]:
        """Up to `count` nodes that meet the rules all alone, the heaviest first.

        A node without an edge is in no problem, so no engine would find it.
        """
        allowed = np.full(self.graph.node_count, not self.required)
        allowed[self.required] = len(self.required) == 1
        allowed[self.excluded_nodes] = False
        for quota in self.quotas:
            inside = np.zeros_like(allowed)
            inside[list(quota.nodes)] = True
            allowed &= np.where(inside, quota.least <= 1 <= quota.most, quota.least == 0)
        nodes = np.flatnonzero(allowed)
        if self.weights is not None:
            nodes = nodes[np.argsort(-self.weights[nodes], kind="stable")]
        lone: list[int] = nodes[:count].tolist()
        return lone

    def allows(self, solution: Solution) -> bool:
        """Whether the solution meets every rule but the budget, of which a sweep has many."""
        return (
            self.allows_nodes(solution.nodes)
            and (self.max_labels is None or len(solution.labels) <= self.max_labels)
            and (self.max_bill is None or solution.bill <= self.max_bill)
        )

    def missing_pairs(self, nodes: list[int], edges: EdgeArrays) -> str | None:
        """The pairs of the nodes that the edges don't link, in words. A long list is cut short."""
        if len(nodes) < 2:
            return None
        inside = edges.among(nodes)
        missing = len(nodes) * (len(nodes) - 1) // 2 - int(inside.opens_pair().sum())
        if not missing:
            return None
        linked = set(zip(inside.sources.tolist(), inside.targets.tolist(), strict=True))
        pairs = (pair for pair in combinations(nodes, 2) if (min(pair), max(pair)) not in linked)
        words = [
            " and ".join(quote(self.graph.nodes[node]) for node in pair)
            for pair in islice(pairs, _PAIRS_TO_LIST)
        ]
        if missing > len(words):
            words.append(f"and {count_of(missing - len(words), 'more pair')}")
        return "; ".join(words)

    def _unit_of(self, goal: Goal) -> int:
        """In ten-thousandths."""
        return {"size": PRICE_SCALE, "weight": self.weight_unit, "cost": self.unit}.get(goal, 1)

    def _quota(self, index: int) -> Quota:
        assert self.options.quotas
        given = self.options.quotas[index]
        nodes = frozenset(
            self.nodes.number(name, "quotas", index, "nodes", place)
            for place, name in enumerate(given.nodes)
        )
        title = f"the quota {quote(given.name)}" if given.name else f"quota {index + 1}"
        return Quota(nodes, given.min or 0, len(nodes) if given.max is None else given.max, title)

    def _lower_budget(self, budget: int, option: str) -> None:
        if budget < self.budget:
            self.budget, self.budget_option = budget, option

    def _prices_could_overflow(self) -> bool:
        """Whether one clique's link prices could pass the limit, or all of them in whole steps."""
        graph, prices, most = self.graph, self.graph.link_prices, MAX_TOTAL * PRICE_SCALE
        if prices is None or (total := prices.sum(dtype=float)) <= most:
            return False
        if total > most * gcd(int(np.gcd.reduce(prices)), self.fee_unit) or not self.any_label:
            return True
        # A clique of n nodes needs n nodes with n - 1 edges each.
        degrees = np.sort(np.bincount(np.append(graph.sources, graph.targets)))[::-1]
        size = min(self.max_size, int((degrees >= np.arange(len(degrees))).sum()))
        dearest = np.sort(prices)[::-1][: comb(size, 2) * self.per_pair]
        return bool(dearest.sum(dtype=float) > most)

    def _check(self) -> None:
        if not self.has_bill and "bill" in self.objective.goals:
            raise refusal("is 'bill', " + _NO_BILL, "minimize")
        if not self.has_bill and self.max_bill is not None:
            raise refusal("is set, " + _NO_BILL, "max_bill")
        if self.start and (pairs := self.missing_pairs(self.start, self.edges)):
            raise refusal(f"is no clique: {pairs} are not linked.", "initial_clique")
        if len(self.required) > self.max_size:
            cause = (
                f"is {self.max_size:,}, and {len(self.required):,} nodes are required. Raise it."
            )
            raise refusal(cause, "target_size")
        if self._prices_could_overflow():
            cause = f"has prices that could add up to over {MAX_TOTAL:,}. Use a larger unit."
            raise refusal(cause, "link_price")
        if both := set(self.required) & set(self.excluded_nodes):
            name = quote(self.graph.nodes[min(both)])
            raise refusal(f"has {name}, which is also required. Keep it in one.", "excluded_nodes")
