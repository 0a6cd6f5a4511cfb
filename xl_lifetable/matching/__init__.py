"""Finding the recipe of a published table.

published    the table as printed, and how one of ours compares with it
candidates   the options and values that it suggests
search       trying them, simplest first
result       what was found, in words and in cells
from_counts  the way in from cells and Python
from_files   the way in from files: which counts go with which published table
"""
