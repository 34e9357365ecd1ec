"""Steady RANS by finite volumes. Arrays in, arrays out; `simple.py` is the place to start reading."""
