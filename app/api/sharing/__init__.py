"""Shares the API's own time and memory among callers, so that no request holds up the others.

`offload` runs heavy calls in processes that `fork_server` makes, and `reads` fetches large jobs and
graphs. Both make owners wait for their `turns`. `callers` stops the work of a closed connection.
"""
