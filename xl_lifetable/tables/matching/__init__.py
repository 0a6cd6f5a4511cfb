"""Finding the recipe of a published table.

published  the table as printed, and how one of ours compares with it
search     the methods and options to try
from_files which counts go with which published table
"""
