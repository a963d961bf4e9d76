"""The variogram panel."""
