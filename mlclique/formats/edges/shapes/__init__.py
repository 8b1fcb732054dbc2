"""Tables in which a row is not simply one edge."""
