"""The program on the bench computer. It needs nothing but pyserial."""
