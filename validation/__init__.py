"""Runnable comparisons with exact solutions, measurements and other codes.

Each validation is a file whose `validate(harness)` solves its cases and returns their scores; flat.py is the shortest.
suite.py lists and runs them. recorded/ has what they find. harness.py, scores.py, streamlines.py
and wakes.py hold what they share.
"""
