"""Reading: bytes → cells → layout → matrix."""
