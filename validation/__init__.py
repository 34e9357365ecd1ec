"""Runnable comparisons with exact solutions, measurements and other codes."""
