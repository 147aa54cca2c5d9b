"""The kernels, built from cext/. Private: any of it may change."""
