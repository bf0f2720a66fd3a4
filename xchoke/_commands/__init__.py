"""The commands of ``xchoke``. Each module has `add_flags(parser)` and `execute(arguments)`."""
