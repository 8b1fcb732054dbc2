"""The parts of the drawing that `exports/svg.py` puts together.

`figures` draws the nodes and their links, and `labels` gives each label its stroke and its place in
the legend. Both return `panels`, which are stacked into a document. `text` fits names into them.
"""
