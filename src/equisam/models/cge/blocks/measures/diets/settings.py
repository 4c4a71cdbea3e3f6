from pydantic import Field

from equisam.schema import Strict


class Diets(Strict):
    """The units that link the SAM to the tables `nutrients` and `food_prices`."""

    money: float = Field(gt=0)
    """The units of currency in one unit of the SAM, such as 1000000 for a SAM in millions."""
    people: float = Field(default=1, gt=0)
    """The people in one unit of the table `population`."""


class Settings(Strict):
    """The keys of diets."""

    diets: Diets | None = None
    """Report calories and other nutrients for each person and day."""
