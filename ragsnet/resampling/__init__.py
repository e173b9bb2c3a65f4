"""Edge stability under subsampling, on one machine or many."""
