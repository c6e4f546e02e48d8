"""The instruments' part of a result's uncertainty, carried through the calculation of any kind.

`slopes` and `propagation` are plain arithmetic. `cells` applies them to a kind's cells, and `sheets` to a stored sheet.
"""
