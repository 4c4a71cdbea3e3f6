"""Pictures as lists of shapes, and the files that they become.

matplotlib takes a second to load, lay out and save two charts. These take a tenth of that, and can
be laid out again at a phone's width.
"""
