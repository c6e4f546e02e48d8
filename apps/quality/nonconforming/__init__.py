"""Records of non-conforming work, and the reports that each may affect."""
