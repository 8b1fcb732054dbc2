"""Shares the API's own time and memory among callers, so that no request holds up the others.

`offload` runs heavy calls in processes that `fork_server` makes, `reads` fetches large jobs and
graphs, and `open_graphs` keeps a stored graph unpacked between questions. All make owners wait for
their `turns`. `callers` stops the work of a closed connection.
"""
