"""Tables and matrices as files. The same data give the same bytes."""
