"""Each programme's line in the budget."""

from equisam.models.cge.blocks.instruments.shared import programmes

SPENDING = programmes
