"""Photographs and scans, attached to a layer, a sample or a sheet."""
