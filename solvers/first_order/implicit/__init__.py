"""Equations that are not solved for the derivative."""
