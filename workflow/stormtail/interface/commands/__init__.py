"""The subcommands of `stormtail`, one module each."""
