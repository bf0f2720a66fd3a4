"""The interactive page. Internal: open it with ``world.choke.explore()`` or ``xchoke explore``."""
