"""Household demand: Cobb-Douglas, LES, or AIDS with LES beneath one aggregate."""
