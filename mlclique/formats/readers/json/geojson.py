"""GeoJSON (RFC 7946): each feature is an edge, and its properties are the fields."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....graph import count_of
from ...edges.cells.missing import is_blank
from ...edges.table import EdgeTable
from ...reading import Locator, Reading, error_at, in_words
from ..builders.records import Record, table_of_records


def is_feature(item: Any) -> bool:
    """Whether an item of a list is a GeoJSON feature."""
    return isinstance(item, Mapping) and item.get("type") == "Feature" and "properties" in item


def table_of_features(features: Sequence[Any], locate: Locator, reading: Reading) -> EdgeTable:
    """Read the features' properties. Where the lines run is not looked at."""
    records = [_properties(feature, row, locate) for row, feature in enumerate(features)]
    sites = set() if reading.given("member") else _sites(features, records)
    if sites:
        reading.warn(
            f"Skipped {count_of(len(sites), 'point')} without the properties of the lines, from "
            f"{in_words(locate(min(sites)))} on."
        )
    rows = [row for row in range(len(records)) if row not in sites]
    if not any(records):
        cause = "the features have no properties. Name each link's two ends in its properties."
        raise error_at(locate(0), cause)
    links = [records[row] for row in rows]
    return table_of_records(links, lambda row: locate(rows[row]), reading)


def _properties(feature: Any, row: int, locate: Locator) -> Record:
    properties = feature.get("properties") if isinstance(feature, Mapping) else feature
    if not isinstance(feature, Mapping) or not isinstance(properties, Mapping | None):
        raise error_at(locate(row), 'the feature must be an object with "properties". Correct it.')
    return dict(properties or {})


def _sites(features: Sequence[Any], records: Sequence[Record]) -> set[int]:
    """The points that mark sites among the links: they lack a property that every line has."""
    points = {row for row, feature in enumerate(features) if _is_point(feature.get("geometry"))}
    lines = (record for row, record in enumerate(records) if row not in points)
    common = {key for key, value in next(lines, {}).items() if not is_blank(value)}
    for record in lines if points else ():
        common = {key for key in common if not is_blank(record.get(key))}
    return {row for row in points if any(is_blank(records[row].get(key)) for key in common)}


def _is_point(geometry: Any) -> bool:
    return isinstance(geometry, Mapping) and geometry.get("type") in ("Point", "MultiPoint")
