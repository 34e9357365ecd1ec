"""Elevation and roughness as functions of position."""
