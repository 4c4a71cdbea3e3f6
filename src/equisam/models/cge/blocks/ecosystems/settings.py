from pydantic import Field

from equisam.schema import Names, Strict


class Ecosystem(Strict):
    activities: Names
    carved_from: str  # the capital whose income has so far included this service


class Settings(Strict):
    ecosystems: dict[str, Ecosystem] = Field(default_factory=dict)
