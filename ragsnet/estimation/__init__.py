"""From prepared data to a precision matrix."""
