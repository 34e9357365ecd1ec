"""The terrain-following grid: its design, metrics, quality and coarsening."""
