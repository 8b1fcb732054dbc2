"""Turns the body of `POST /v1/jobs` or `POST /v1/graphs` into a checked job or graph.

`receive` gets the bytes from `body`, and chooses the process that parses them. `parsing` checks the
options and reads the graph, after `fields` and `multipart` have taken the body apart. Those three
do no I/O.
"""
