"""What every app builds on. It has no database tables.

Declaring a kind of sheet
    `fields` are its quantities, `schema` lays them out, and `columns` stores them. `links` name other records,
    `feeds` take instruments' readings, `charts` plot results and `ags` exports them. `registry` holds the whole `Kind`.
    `designations` tells which standards a text names.
From readings to results
    `cells` and `documents` are the two shapes of readings. `evaluation` validates and calculates them.
    `findings` is what a calculation says, in the words of `messages`. `checks` are those that a standard requires.
Arithmetic
    `soil`, `water` and `fitting`. The package `doubt` finds the specimen that disagrees.
Reading and printing values
    `numbers`, `dates`, `chainage`, `units`, `text` and `i18n`.
Reading files
    The package `tables` reads workbooks and CSV, and `recordings` reads rigs' files. `pictures` checks images.
Storing and finding
    `files`, `disk`, `bulk`, `searching`, `search_index` and `errors`.
Background work
    `dispatch` hands work to Celery, and `jobs` keeps its state on a row.

New code goes into a named package here, or into the app that owns it.
"""
