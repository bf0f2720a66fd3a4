"""The labelled operators: the one place where labels meet the kernels and dask."""
