"""What all tests share: storage, the grid, the life cycle, calculation and the API."""
