"""The keywords of `solve`, `read` and the client, as types that an editor can complete.

`make generate` writes this file from `options/`. Change the options there.
"""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal, TypedDict


class ReadKeywords(TypedDict, total=False):
    """How to read a graph."""

    format: (
        Literal[
            "csv", "xlsx", "json", "graphml", "gexf", "gml", "sif", "dimacs", "pajek", "multinet"
        ]
        | str
        | None
    )
    """The file's format. `csv` is any delimited text."""
    source: str | int | None
    """The column (header, or number from 1) or attribute with an edge's first end."""
    target: str | int | None
    """The column or attribute with an edge's second end."""
    label: str | int | None
    """The column or attribute with an edge's label; `none` for no labels."""
    link_price: str | int | None
    """The column or attribute with each link's own price. Their sum is part of the bill, and does
    not count against the budget."""
    sheet: str | int | None
    """The sheet (name, or number from 1) of an xlsx workbook."""
    sheets: Iterable[str | int] | None
    """Sheets to read together, each with its name as the label; `*` for all that are visible."""
    encoding: str | None
    """The encoding of a text file, such as `cp1250`."""
    delimiter: str | None
    """What separates the cells of delimited text."""
    header: bool | None
    """Whether the table has a header row."""
    header_rows: Iterable[int] | None
    """The numbers of the header's rows, as a spreadsheet shows them. Rows above are skipped."""
    last_row: int | None
    """The number of the table's last row. Rows below are skipped."""
    decimal: Literal["point", "comma"] | str | None
    """The decimal mark of numbers that are written as text."""
    fill_down: Iterable[str | int] | None
    """Columns in which an empty cell means the one above."""
    ends_separator: str | None
    """What separates the two ends where `source` holds both, as in AMS-FRA."""
    edges_at: str | None
    """A JSON pointer to the list of edges in a JSON document, such as `/data/links`."""
    where: Iterable[str] | None
    """Keep only the rows that meet every condition: a column, one of `= != < <= > >=`, and a value,
    such as `latency_ms <= 30`."""
    skip_incomplete: bool
    """Drop the rows with an end that is empty or a placeholder, such as `-` or `TBD`. With
    `link_price`, also those whose price is no number. Default: `False`."""
    skip_hidden: bool
    """Drop the rows that a workbook hides, as its filter does. Default: `False`."""
    label_separator: str | None
    """What separates several labels in one cell."""
    label_columns: Iterable[str | int] | None
    """Columns of which each is a label. A mark such as x, or a number other than 0, gives a row
    that label."""
    matrix: bool | None
    """Whether the first row and the first column name nodes, and a cell with a mark or a number
    other than 0 is a link."""
    cell_prices: bool
    """The number in a cell of `label_columns` or of a matrix is that link's price. Default:
    `False`."""
    member: str | int | None
    """For a table of who is present where: the column with the nodes. Every two that share a
    `label` are linked by it."""
    mutual: bool
    """Keep an edge only if its reverse has the same label, or if the file marks it as undirected.
    Default: `False`."""


class SolveKeywords(ReadKeywords, total=False):
    """What to solve for, and how to read it."""

    parallel_edges: Literal["any", "all"] | str
    """Where a pair has several labels: `any` one is enough, or `all` count. Default: `'any'`."""
    engine: Literal["auto", "search", "cp-sat", "mip"] | str
    """`search`: the native branch and bound. `cp-sat` or `mip`: the paper's model on OR-Tools.
    `auto`: the fastest for this job. Default: `'auto'`."""
    formulation: Literal["enhanced", "basic"] | str | None
    """The model for `cp-sat` and `mip`; `enhanced` unless set. If set, `auto` means `cp-sat`."""
    time_limit: float | Decimal
    """Seconds to work for. The best clique by then is returned. Default: `60`."""
    threads: int | None
    """Threads to use; all cores unless set. With 1, a proven answer is the same clique every
    time."""
    initial_clique: Iterable[Hashable] | None
    """A clique to start from. It is trimmed to fit the budget."""
    sweep: bool
    """Also return `frontier`: the best clique at every budget up to `budget`. Default: `False`."""
    required_nodes: Iterable[Hashable] | None
    """Nodes that must be in the clique."""
    excluded_nodes: Iterable[Hashable] | None
    """Nodes that must not be in the clique."""
    excluded_labels: Iterable[Hashable] | None
    """Labels that must not be used. With `all`, this forbids each pair that has one."""
    label_costs: Mapping[Any, float | Decimal] | None
    """A price per label, with up to 4 decimals. Unlisted labels cost 1; give 0 to one that is
    already paid for."""
    target_size: int | None
    """Look for no larger clique: find the cheapest of this size, or the best smaller one if the
    budget pays for none."""
    labels_per_pair: int
    """Each pair needs this many different labels among those paid for. With 2, it survives the loss
    of a carrier. Default: `1`."""
    alternatives: int
    """Also return up to this many other sets of nodes that tie with the answer on size, or weight,
    and on cost. With `minimize=bill`, they are the next lowest bills. Default: `0`."""
    node_weights: Mapping[Any, float | Decimal] | None
    """A weight per node, such as its users, with up to 4 decimals. The heaviest clique then wins,
    not the largest. Unlisted nodes weigh 1."""
    minimize: Literal["cost", "bill"] | str
    """What decides among the largest or heaviest cliques. `cost`: the labels, and then any link
    prices. `bill`: the sum of `label_costs` and link prices. Default: `'cost'`."""
    max_bill: float | Decimal | None
    """The most that `label_costs` and link prices may add up to."""
    max_labels: int | None
    """The most labels, whatever their prices. Free ones count."""
    quotas: Iterable[Mapping[str, Any]] | None
    """Lists of `nodes`, each with a `min` or a `max`: how many of them the clique holds. Lists may
    overlap."""


class JobKeywords(SolveKeywords, total=False):
    """A solve on the service."""

    name: str | None
    """Your own note."""
    webhook_url: str | None
    """Called when the job ends. The operator must have allowed its host."""
    priority: Literal["low", "normal", "high"] | str
    """Which of your own queued jobs starts first. It gains nothing on other owners. Default:
    `'normal'`."""
