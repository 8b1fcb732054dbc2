"""The drawing, read back from its markup."""

import itertools
import math
import re
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mlclique.exports.svg import draw_clique

from .cliques import clique_of, numbered

TAGS = {"svg", "g", "title", "rect", "line", "path", "circle", "text", "tspan"}

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "typical": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def drawn(clique):
    root = ElementTree.fromstring(draw_clique(clique).encode())
    for element in root.iter():
        element.tag = element.tag.removeprefix("{http://www.w3.org/2000/svg}")
    return root


def groups(root, kind):
    return root.findall(f".//g[@class='{kind}']")


def texts(root, kind, tag="text"):
    return [group.findtext(tag) for group in groups(root, kind)]


def pen(element):
    return element.get("stroke"), element.get("stroke-dasharray")


def place(element, *attributes):
    return [float(element.get(attribute)) for attribute in attributes]


def links_of(clique):
    return Counter((frozenset((edge.source, edge.target)), edge.label) for edge in clique.edges)


@pytest.mark.parametrize(("size", "labels", "per_pair"), [(3, 2, 1), (6, 9, 4), (11, 20, 1)])
def test_the_ring_and_its_legend_give_back_every_link(size, labels, per_pair):
    clique = clique_of(numbered("n", size), numbered("l", labels), per_pair=per_pair)
    root = drawn(clique)
    legend = {pen(key.find("path")): key.findtext("text") for key in groups(root, "key")}
    dots = {g.findtext("text"): place(g.find("circle"), "cx", "cy") for g in groups(root, "node")}

    def node_at(point):
        return min(dots, key=lambda name: math.dist(dots[name], point))

    lines = [(line, group) for group in groups(root, "links") for line in group.iter("line")]
    read = Counter(
        (frozenset(node_at(place(line, f"x{end}", f"y{end}")) for end in "12"), legend[pen(group)])
        for line, group in lines
    )
    assert read == links_of(clique)
    assert len({tuple(line.attrib.values()) for line, _ in lines}) == len(lines), (
        "one hides another"
    )


@pytest.mark.parametrize(("size", "labels", "per_pair"), [(12, 3, 2), (80, 30, 1), (120, 4, 1)])
def test_the_grid_and_its_legend_give_back_every_link(size, labels, per_pair):
    clique = clique_of(numbered("n", size), numbered("l", labels), per_pair=per_pair)
    root = drawn(clique)
    legend = {key.get("data-label"): key.findtext("text") for key in groups(root, "key")}
    names = texts(root, "heading")
    first, second = (float(g.find("text").get("y")) for g in groups(root, "heading")[:2])
    read = Counter(
        (
            frozenset(names[int(float(at) // (second - first))] for at in cell),
            legend[group.get("data-label")],
        )
        for group in groups(root, "links")
        for path in group.iter("path")
        for cell in re.findall(r"M(\S+) ([\d.]+)", path.get("d"))
    )
    assert read == links_of(clique)


def test_the_legend_counts_links_and_points_into_the_labels():
    clique = clique_of(numbered("n", 12), numbered("l", 10))
    uses = Counter(edge.label for edge in clique.edges)
    keys = groups(drawn(clique), "key")
    labels = [clique.labels[int(key.get("data-label"))] for key in keys]
    assert [key.findtext("text") for key in keys] == labels
    assert [key.findtext("text/tspan") for key in keys] == [f"×{uses[name]}" for name in labels]
    assert [uses[name] for name in labels] == sorted(uses.values(), reverse=True)


def test_no_two_labels_share_a_pen():
    keys = groups(drawn(clique_of(numbered("n", 24), numbered("l", 200))), "key")
    assert len({pen(key.find("path")) for key in keys}) == 200


def cielab(colour, vision):
    rgb = np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    to_xyz = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])
    xyz = to_xyz @ np.clip(np.array(vision) @ linear, 0, 1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


@pytest.mark.parametrize("vision", VISIONS)
def test_colour_blind_people_can_tell_the_colours_apart(vision):
    root = drawn(clique_of(numbered("n", 12), numbered("l", 30)))
    colours = {group.get("stroke") for group in groups(root, "links")} | {"#ffffff"}
    seen = [cielab(colour, VISIONS[vision]) for colour in colours]
    # A difference of about 2 can just be noticed.
    assert min(math.dist(*pair) for pair in itertools.combinations(seen, 2)) > 15


def test_markup_in_names_stays_text():
    nodes = ["<script>alert(1)</script>", "a & b", '"/><image href="x"/>', "]]>"]
    labels = ["</title><a>", "&lt;"]
    root = drawn(clique_of(nodes, labels))
    assert {element.tag for element in root.iter()} <= TAGS
    assert sorted(texts(root, "node")) == sorted(nodes)
    assert sorted(texts(root, "key")) == sorted(labels)


@given(
    st.lists(st.text(st.characters(exclude_categories=()), max_size=40), unique=True, min_size=1)
)
def test_any_text_gives_a_well_formed_drawing(words):
    root = drawn(clique_of(words, words))
    assert {element.tag for element in root.iter()} <= TAGS
    assert len(groups(root, "node") or groups(root, "heading")) == len(words)


def test_control_characters_are_spelt_out():
    root = drawn(clique_of(["a\0b", "c\u202ed", "e\nf\u200e\u200f\u061c"], [""]))
    assert sorted(texts(root, "node")) == [r"a\x00b", r"c\u202ed", r"e\nf\u200e\u200f\u061c"]
    assert texts(root, "key") == ["(no label)"]


def test_long_names_are_cut_but_stay_apart_and_whole_in_their_tooltips():
    nodes = [f"https://example.org/sites/europe/{city}/rack/primary" for city in ("ams", "fra")]
    root = drawn(clique_of([*nodes, "x" * 1024], ["north"]))
    assert sorted(texts(root, "node", "title")) == [*nodes, "x" * 1024]
    assert len(set(texts(root, "node"))) == 3
    assert max(map(len, texts(root, "node"))) <= 32


def test_display_names_stand_for_ids_unless_two_nodes_share_one():
    names = ["Frankfurt", "Paris", "Paris", None]
    root = drawn(clique_of(["n1", "n2", "n3", "n4"], ["north"], names=names))
    assert sorted(texts(root, "node")) == ["Frankfurt", "Paris (n2)", "Paris (n3)", "n4"]


def test_nodes_may_be_any_python_objects():
    root = drawn(clique_of([(0, 1), 7, None], [frozenset(), 2.5]))
    assert sorted(texts(root, "node")) == ["(0, 1)", "7", "None"]


@pytest.mark.parametrize(
    ("size", "fields", "caption"),
    [
        (0, {}, "No clique"),
        (1, {}, "1 node, 0 labels, proven optimal"),
        (2, {"optimal": False}, "2 nodes, 1 label, not proven optimal"),
        (3, {"cost": 1250.5}, "3 nodes, 2 labels, cost 1,250.50, proven optimal"),
    ],
)
def test_the_caption_says_what_is_proven(size, fields, caption):
    assert drawn(clique_of(numbered("n", size), ["a", "b"], **fields)).findtext("title") == caption
