"""What the ``irregularity`` command's subcommands do."""
