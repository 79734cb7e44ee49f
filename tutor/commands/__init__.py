"""The commands: each public module here exports `command`. `--help` imports them all, so keep imports light."""
