"""From cells to a table: which of them are measurements, and of what."""
