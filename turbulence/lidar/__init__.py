"""A virtual five-beam lidar: its errors in turbulence and over terrain, and their correction.

Start at instrument.py, where `fly` measures a generated field. simulation.py compares such readings with the wind,
correction.py fits a correction to them, and terrain_bias.py stands the lidar in a solved flow.
virtual.py is the public class that calls them.
"""
