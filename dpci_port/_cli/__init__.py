"""The `dpci` command: one small module for each subcommand."""
