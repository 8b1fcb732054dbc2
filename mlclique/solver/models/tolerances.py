"""Refuses the questions in which SCIP's tolerances could hide a difference of one step.

A step is the greatest common divisor of the amounts that are added up.
"""

from math import gcd

import numpy as np

from ...messages import mention
from ...names import refusal
from ..problem.question import Question, unscaled

MAX_BUDGET_STEPS = 100_000
"""The objective multiplies the budget by the size."""
MAX_SUM_STEPS = 10_000_000
"""For a weight, a link total or a bill, each of which has a model to itself."""


def check_fit_for_mip(question: Question) -> None:
    """Raises `OptionError` unless `mip` can answer the question exactly."""
    affordable = question.prices[question.prices <= question.budget]
    most_cost = min(question.budget, int(affordable.sum(dtype=float)))
    too_fine = "is too fine for " + mention("engine", "mip") + ": "
    if question.listed_prices and most_cost > MAX_BUDGET_STEPS:
        cause = f"the budget is more than {MAX_BUDGET_STEPS:,} steps of {question.amount(1)}. "
        raise refusal(too_fine + cause + "Round the prices, or use another engine.", "label_costs")
    if question.weights is not None:
        heaviest = np.sort(question.weights)[-question.max_size :]
        if heaviest.sum(dtype=float) > MAX_SUM_STEPS:
            step = question.stated("weight", 1)
            cause = f"a weight could pass {MAX_SUM_STEPS:,} steps of {step}. Round the weights, "
            raise refusal(too_fine + cause + "or use another engine.", "node_weights")
    if (prices := question.graph.link_prices) is not None and prices.any():
        step = int(np.gcd.reduce(prices))
        most = int(np.sort(prices)[::-1][: question.most_links].sum(dtype=float))
        if "bill" in question.objective.goals or question.max_bill is not None:
            step, most = gcd(step, question.fee_unit), most + most_cost * question.fee_unit
        if question.max_bill is not None:
            most = min(most, question.max_bill)
        if most > MAX_SUM_STEPS * step:
            raise refusal(
                "is 'mip', for which these link prices are too fine: a "
                f"total could pass {MAX_SUM_STEPS:,} steps of {unscaled(step)}. "
                "Round the prices, or use another engine.",
                "engine",
            )
