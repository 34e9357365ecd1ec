"""Rotors whose loads come from their blades: a rotating disk, or actuator lines.

Start at machine.py, which is what the user describes. rotating_disk.py and lines.py put its loads on the air, and
turbine.py says what it yields. Forces, torques and inertias are over the air's density until they are reported.
"""
