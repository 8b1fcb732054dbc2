"""Jobs and graphs in Redis. This is the only code that knows a Redis key.

`store` is the API's side and `attempts` is the worker's. Both change the store through the Lua
script in `lua/`, which `schema` assembles. `submission` is a request for a job, and `record` has
the models that the API returns. `stored`, `results` and `packing` have the forms in which jobs,
results and graphs are kept.

`connection` makes a blocking client of a store, and `async_connection` the API's, on a `pool`. Both
may find the primary through `sentinels`. `fitness` checks a store, and `migration` copies one.
`rq_adapter` is the only module that imports RQ.
"""
