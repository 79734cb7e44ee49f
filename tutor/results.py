"""The results that users get."""

SCHEMA = 1
