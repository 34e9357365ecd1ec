"""The case schema, the built-in cases, and the step from a case to a result."""
