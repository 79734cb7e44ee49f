"""Exact algebra on coefficient lists, shared by linear equations and linear systems."""
