"""From a grid to a table with a header and one record a row."""
