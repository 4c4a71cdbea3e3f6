"""A model's general equations, its symbols and its closure, as Markdown and as LaTeX."""
