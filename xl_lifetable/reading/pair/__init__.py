"""Stage 4: deaths beside their population, pooled as asked.

places    which sexes and areas have both
periods   which years make each table
exposure  which populations serve each year
counts    each table's counts, on the ages that all its series allow
"""
