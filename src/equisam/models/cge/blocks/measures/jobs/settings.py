from equisam.schema import Strict


class Settings(Strict):
    """The keys of employment."""

    jobs: bool = False
    """Report jobs by sector and skill, in the units of the table `employment` if there is one."""
