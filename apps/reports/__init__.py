"""Issuing, revising, rendering and sealing reports, and the page behind their QR code."""
