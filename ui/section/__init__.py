"""The section panel."""
