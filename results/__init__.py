"""A solved field: sampling, derived quantities, writers and the report."""
