"""The register of equipment, its calibrations, and whether an item may be used on a day."""
