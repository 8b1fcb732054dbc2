"""The answer to any small question, by brute force. Nothing here uses the solver.

It lists every plan that meets the rules. `assert_sound` holds any result against that list, however
early it was taken, and `assert_optimal` a finished one. Amounts are whole ten-thousandths.
"""

from collections import Counter
from contextlib import contextmanager
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from tests.solver.cases import exact as exact


@cache
def steps(amount):
    return int(exact(amount or 0) * 10_000)


class Plan(NamedTuple):
    """A set of nodes, and the figures of one way to link them."""

    nodes: tuple
    size: int
    weight: int
    cost: int
    link_total: int
    bill: int


def goals_of(case):
    """The quantities that decide, in order. The first is maximised, and the others minimised."""
    first = "weight" if "node_weights" in case.options else "size"
    if case.options.get("minimize") == "bill":
        return [first, "bill"]
    return [first, "cost", *(["link_total"] if case.has_link_prices else [])]


def rank(case, plan):
    """The lower, the better."""
    first, *others = (getattr(plan, goal) for goal in goals_of(case))
    return (-first, *others)


def _weight_of(case, node):
    return steps(case.options.get("node_weights", {}).get(node, 1))


def _cost_of(case, labels):
    fees = case.options.get("label_costs", {})
    return sum(steps(fees.get(label, 1)) for label in labels)


def _plan(case, nodes, cost, link_total):
    fees = cost if "label_costs" in case.options else 0
    weight = sum(_weight_of(case, node) for node in nodes)
    return Plan(tuple(nodes), len(nodes), weight, cost, link_total, fees + link_total)


def _holds_the_right_nodes(case, nodes):
    options, nodes = case.options, set(nodes)
    return (
        1 <= len(nodes) <= options.get("target_size", len(nodes))
        and nodes >= set(options.get("required_nodes", ()))
        and nodes.isdisjoint(options.get("excluded_nodes", ()))
        and all(
            quota.get("min", 0) <= len(nodes & set(quota["nodes"])) <= quota.get("max", len(nodes))
            for quota in options.get("quotas", ())
        )
    )


def _has_a_needless_node(case, nodes):
    """A node of weight 0 is chosen only where a rule needs it."""
    weightless = (node for node in nodes if not _weight_of(case, node))
    return any(_holds_the_right_nodes(case, set(nodes) - {node}) for node in weightless)


def _is_affordable(case, labels, cost, link_total):
    options = case.options
    fees = cost if "label_costs" in options else 0
    return (
        cost <= steps(options.get("budget", 10**9))
        and len(labels) <= options.get("max_labels", len(labels))
        and ("max_bill" not in options or fees + link_total <= steps(options["max_bill"]))
    )


def _ways_to_link(case, pair):
    """Each set of labels that would serve the pair, with the price of its links."""
    quotes, options = case.quotes(pair), case.options
    takes_all = options.get("parallel_edges") == "all"
    needed = max(len(quotes), 1) if takes_all else options.get("labels_per_pair", 1)
    allowed = set(quotes) - set(options.get("excluded_labels", ()))
    return [
        (frozenset(labels), sum(steps(quotes[label]) for label in labels))
        for labels in combinations(allowed, needed)
    ]


def plans_of(case):
    """Every plan that meets the rules: for each set of nodes and of labels, the cheapest links."""
    if "plans" in case.known:
        return case.known["plans"]
    ways = {pair: _ways_to_link(case, pair) for pair in case.pairs}
    cost_of = cache(lambda labels: _cost_of(case, labels))
    plans = case.known["plans"] = []

    def with_pair(totals, pair):
        longer = {}
        for labels, total in totals.items():
            for more, price in ways[pair]:
                both = labels | more
                if both not in longer or total + price < longer[both]:
                    longer[both] = total + price
        return longer

    def extend(nodes, totals):
        """`totals` has the least link total for each set of labels that can link `nodes`."""
        if _holds_the_right_nodes(case, nodes) and not _has_a_needless_node(case, nodes):
            figures = {(cost_of(labels), total) for labels, total in totals.items()}
            plans.extend(_plan(case, nodes, *each) for each in figures)
        for new in range(nodes[-1] + 1 if nodes else 0, case.nodes):
            if len(nodes) < case.options.get("target_size", case.nodes) and all(
                (old, new) in ways for old in nodes
            ):
                longer = totals
                for old in nodes:
                    longer = with_pair(longer, (old, new))
                # A further node lowers no cost, count or bill, so a broken cap stays broken.
                longer = {s: t for s, t in longer.items() if _is_affordable(case, s, cost_of(s), t)}
                if longer:
                    extend((*nodes, new), longer)

    extend((), {frozenset(): 0})
    return plans


def ranking(case):
    """The best plan of each set of nodes, best first. Among equals the one of least cost leads."""
    if "ranking" not in case.known:
        best = {}
        for plan in sorted(plans_of(case), key=lambda plan: (rank(case, plan), plan.cost)):
            best.setdefault(plan.nodes, plan)
        case.known["ranking"] = list(best.values())
    return case.known["ranking"]


def ties_of(case):
    """The answer, and after it every alternative, in order."""
    tied = 1 if case.options.get("minimize") == "bill" else 2
    best = rank(case, ranking(case)[0])
    return [plan for plan in ranking(case) if rank(case, plan)[:tied] == best[:tied]]


def answers_by_budget(case):
    """By rising cost, each plan that is better than all that cost less."""
    if "answers" not in case.known:
        answers = case.known["answers"] = []
        for plan in sorted(plans_of(case), key=lambda plan: (plan.cost, rank(case, plan))):
            if not answers or rank(case, plan) < rank(case, answers[-1]):
                answers.append(plan)
    return case.known["answers"]


def frontier_of(case):
    is_weighted = "node_weights" in case.options
    return [plan for plan in answers_by_budget(case) if is_weighted or plan.size > 1]


def least_costs(case):
    """For each set of nodes that meets the rules, its least cost, as the caller counts it."""
    by_falling_cost = sorted(plans_of(case), key=lambda plan: -plan.cost)
    return {plan.nodes: exact(plan.cost) / 10_000 for plan in by_falling_cost}


def _least_link_total(case, nodes, labels):
    """What the links among the nodes cost on these labels, or None if they don't serve a pair."""
    total = 0
    for pair in combinations(nodes, 2):
        prices = [price for used, price in _ways_to_link(case, pair) if used <= labels]
        if not prices:
            return None
        total += min(prices)
    return total


def plan_with(case, nodes, paid):
    """The plan of these nodes on the labels that another solver bought. It must meet the rules."""
    labels = set(paid)
    if "max_labels" not in case.options:
        labels |= {label for label in range(case.labels) if not _cost_of(case, [label])}
    link_total = _least_link_total(case, sorted(nodes), labels)
    plan = _plan(case, sorted(nodes), _cost_of(case, labels), link_total)
    assert _holds_the_right_nodes(case, nodes)
    assert _is_affordable(case, labels, plan.cost, link_total)
    return plan


def checked_plan(case, clique):
    """A result's clique as a plan, once it is known to meet every rule and to add up."""
    options, nodes, labels = case.options, sorted(clique.clique), set(clique.labels)
    assert len(set(nodes)) == len(nodes) == clique.size
    assert _holds_the_right_nodes(case, nodes)
    assert not _has_a_needless_node(case, nodes)

    links = {(edge.source, edge.target, edge.label): edge.price for edge in clique.edges}
    assert len(links) == len(clique.edges)
    assert {label for *_, label in links} == labels
    assert labels.isdisjoint(options.get("excluded_labels", ()))
    for (*pair, label), price in links.items():
        quoted = case.quotes(tuple(pair))[label]
        assert price == (quoted if case.has_link_prices else None)
    takes_all = options.get("parallel_edges") == "all"
    assert Counter(link[:2] for link in links) == {
        pair: len(case.pairs[pair]) if takes_all else options.get("labels_per_pair", 1)
        for pair in combinations(nodes, 2)
    }

    plan = _plan(case, nodes, _cost_of(case, labels), sum(map(steps, links.values())))
    assert _is_affordable(case, labels, plan.cost, plan.link_total)
    for name, is_reported in _reported(case).items():
        assert _value(clique, name) == (getattr(plan, name) if is_reported else None), name
    fees = [case.options.get("label_costs", {}).get(label, 1) for label in clique.labels]
    assert clique.fees == (fees if "label_costs" in options else None)
    weights = [options.get("node_weights", {}).get(node, 1) for node in clique.clique]
    assert clique.weights == (weights if "node_weights" in options else None)
    return plan


def _reported(case):
    """Whether a result has each quantity."""
    return {
        "size": True,
        "weight": "node_weights" in case.options,
        "cost": True,
        "link_total": case.has_link_prices,
        "bill": case.has_bill,
    }


def _value(record, name, quantity=None):
    """A field of a result, in the oracle's units."""
    value = getattr(record, name)
    if value is None or (quantity or name) == "size":
        return value
    assert exact(value) * 10_000 == steps(value)
    return steps(value)


def _lean_plan(case, clique):
    """`checked_plan`, where also each pair has its cheapest links and no label is spare."""
    plan, labels = checked_plan(case, clique), set(clique.labels)
    assert plan.link_total == _least_link_total(case, plan.nodes, labels)
    for label in labels:
        assert _least_link_total(case, plan.nodes, labels - {label}) != plan.link_total
    return plan


def _assert_bounds(case, result, plan):
    goals, rivals, meet = goals_of(case), plans_of(case), True
    for name, is_reported in _reported(case).items():
        if not is_reported:
            assert getattr(result.bounds, name) is None, name
        elif name not in goals:
            assert _ends(result, name) == (getattr(plan, name),) * 2, name
    for goal in goals:
        (lower, upper), own = _ends(result, goal), getattr(plan, goal)
        values = [getattr(rival, goal) for rival in rivals]
        if goal == goals[0]:
            assert lower == own <= max(values) <= upper, goal
        else:
            assert lower <= min(values) <= own == upper, goal
        rivals = [rival for rival in rivals if getattr(rival, goal) == own]
        meet = meet and lower == upper
    assert result.optimal == meet


def _ends(result, quantity):
    bounds = getattr(result.bounds, quantity)
    return _value(bounds, "lower", quantity), _value(bounds, "upper", quantity)


def _assert_frontier(case, result):
    points = [_lean_plan(case, point) for point in result.frontier]
    for one, other in pairwise(points):
        assert one.cost < other.cost
        assert rank(case, other) < rank(case, one)
    for point, plan in zip(result.frontier, points, strict=True):
        if point.optimal:
            answers = (each for each in answers_by_budget(case) if each.cost <= plan.cost)
            assert rank(case, plan) == min(rank(case, each) for each in answers)
    if result.frontier_complete:
        assert all(point.optimal for point in result.frontier)
        found = [(plan.cost, rank(case, plan)) for plan in points]
        assert found == [(plan.cost, rank(case, plan)) for plan in frontier_of(case)]


def _assert_alternatives(case, result, plan):
    ties = [plan, *(_lean_plan(case, other) for other in result.alternatives)]
    ranks = [rank(case, tie) for tie in ties]
    tied = 1 if case.options.get("minimize") == "bill" else 2
    assert len({tie.nodes for tie in ties}) == len(ties) <= case.options["alternatives"] + 1
    assert {each[:tied] for each in ranks} == {ranks[0][:tied]}
    assert ranks == sorted(ranks)
    if result.alternatives_complete:
        assert {tie.nodes for tie in ties} == {tie.nodes for tie in ties_of(case)}


@contextmanager
def _showing(case):
    try:
        yield
    except Exception as error:
        error.add_note(f"The question: {case}")
        raise


def assert_sound(case, result):
    """All that a result claims is true. This holds however early it was taken."""
    with _showing(case):
        if result.stop_reason == "infeasible":
            assert not plans_of(case)
            assert result.detail
        if not result.size:
            assert not any([result.optimal, result.frontier, result.alternatives])
            first = goals_of(case)[0]
            assert all(getattr(plan, first) <= _ends(result, first)[1] for plan in plans_of(case))
            return
        plan = _lean_plan(case, result)
        _assert_bounds(case, result, plan)
        assert (result.frontier is not None) == bool(case.options.get("sweep"))
        assert (result.alternatives is not None) == bool(case.options.get("alternatives"))
        if result.frontier is not None:
            _assert_frontier(case, result)
        if result.alternatives is not None:
            _assert_alternatives(case, result, plan)


def assert_optimal(case, result):
    """The result is the whole answer, and says so."""
    assert_sound(case, result)
    with _showing(case):
        if not plans_of(case):
            assert (result.stop_reason, result.size) == ("infeasible", 0)
            return
        assert (result.stop_reason, result.optimal) == ("optimal", True)
        wanted, ties = case.options.get("alternatives", 0), ties_of(case)
        found = [checked_plan(case, tie) for tie in [result, *(result.alternatives or ())]]
        assert [rank(case, t) for t in found] == [rank(case, t) for t in ties[: wanted + 1]]
        assert result.alternatives_complete == (len(ties) <= wanted + 1 if wanted else None)
        assert result.frontier_complete == (case.options.get("sweep") or None)


def assert_true_bounds(case, result, least):
    """For a question of size and cost that is too large to list its plans.

    `least` has, for each size, the least cost of a clique that meets the options.
    """
    checked_plan(case, result)
    size, cost = result.bounds.size, result.bounds.cost
    assert result.size == size.lower <= max(least) <= size.upper
    assert exact(cost.lower) <= least[result.size] <= exact(cost.upper) == exact(result.cost)
    assert result.optimal == (size.lower == size.upper and cost.lower == cost.upper)
    for point in result.frontier or ():
        checked_plan(case, point)
        if point.optimal:
            assert exact(point.cost) == least[point.size] != least.get(point.size + 1)
