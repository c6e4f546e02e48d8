"""Imports, exports, dossiers, AGS4, labels and printed registers."""
