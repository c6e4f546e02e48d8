#!/usr/bin/env python
"""Run a management command in a checkout, as the installed `labdat` command does."""

from labsite.cli import main

if __name__ == "__main__":
    main()
