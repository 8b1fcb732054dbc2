"""The options of a solve, of reading a file, and of a job on the service.

Each option is declared once, as a field of one of three models. The JSON body, the form, the flags,
the client and the spec all derive from these; `declarations.py` says how.
"""

from ..limits import MAX_AMOUNT, PRICE_DECIMALS
from .base import Options, advice_on
from .job import JobOptions, Priority, ResumeOptions
from .quota import Quota
from .reading import MAX_CONDITIONS, MAX_LABEL_COLUMNS, Format, ReadOptions
from .solving import MAX_ALTERNATIVES, MAX_THREADS, Engine, Formulation, ParallelEdges, SolveOptions
from .types import (
    Budget,
    ColumnChoice,
    Condition,
    LabelColumn,
    LabelName,
    Name,
    NameOrNumber,
    NodeName,
    Price,
    Prices,
    Seconds,
)

__all__ = [
    "MAX_ALTERNATIVES",
    "MAX_AMOUNT",
    "MAX_CONDITIONS",
    "MAX_LABEL_COLUMNS",
    "MAX_THREADS",
    "PRICE_DECIMALS",
    "Budget",
    "ColumnChoice",
    "Condition",
    "Engine",
    "Format",
    "Formulation",
    "JobOptions",
    "LabelColumn",
    "LabelName",
    "Name",
    "NameOrNumber",
    "NodeName",
    "Options",
    "ParallelEdges",
    "Price",
    "Prices",
    "Priority",
    "Quota",
    "ReadOptions",
    "ResumeOptions",
    "Seconds",
    "SolveOptions",
    "advice_on",
]
