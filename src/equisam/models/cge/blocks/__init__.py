"""The blocks of the model, one folder each. `block.py` says what a folder may hold."""
