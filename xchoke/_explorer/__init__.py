"""The interactive page of ``world.choke.explore()`` and ``xchoke explore``."""
