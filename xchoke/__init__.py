from xchoke import accessors, datasets
from xchoke.tables._open import open_table
