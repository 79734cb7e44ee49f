"""The commands. Each public module exports `command`, and imports little: `--help` loads them all."""
