"""Drawing with matplotlib, for `plot` alone: the report draws the same things in the browser."""
