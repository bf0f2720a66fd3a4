"""The numerics: plain arrays in and out.

A *node* is a country-sector; node vectors are country-major. A *block* is what one sector sells:
seller countries by buyer nodes.
"""
