"""Rules, which fill the cells of one row."""
