"""A road's layers: opening and retesting them, the page for the roadside, and the long section."""
