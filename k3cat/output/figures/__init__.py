"""Pictures, drawn with Matplotlib from exact data."""
