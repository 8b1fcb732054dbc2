"""The worker: takes jobs from the queue, and solves each in a child process under its limits.

`loop` runs RQ's worker, which calls `task` for each attempt. `spare` is the child at rest,
`solver_process` limits it, and `child` is the code that runs in it. `context` holds the state
that lasts from one job to the next.
"""
