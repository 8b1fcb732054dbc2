"""The job record and its store: the only code that knows a Redis key."""
