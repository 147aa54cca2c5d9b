class XSet:
    def __init__(self, size: int) -> None: ...
    def cross(self, name: str, mother: list[int], father: list[int], rng: int) -> list[int]:
        """The child by "pmx", "ox" or "erx". The first two keep a random slice of the mother."""

    def cross_at(
        self, name: str, mother: list[int], father: list[int], first: int, stop: int
    ) -> list[int]:
        """Keep `mother[first:stop]`, and take the rest from the father.

        "pmx" maps his genes through that slice. "ox" follows his order, from `stop` on.
        """
