"""A solve as a list of stages: their order, what works on each, and how their state is saved."""
