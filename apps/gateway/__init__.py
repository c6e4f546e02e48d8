"""Instruments, their readings and the cells that those go to, with the bench agent that posts them."""
