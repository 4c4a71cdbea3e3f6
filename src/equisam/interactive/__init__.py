"""A study from a notebook or a script: the workflow's own steps, in memory."""
