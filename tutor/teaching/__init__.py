"""Exercises, worksheets and marking."""
