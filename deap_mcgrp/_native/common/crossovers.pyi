class XSet:
    def __init__(self, size: int) -> None: ...
    def cross(self, name: str, mother: list[int], father: list[int], rng: int) -> list[int]:
        """The named crossover, with a random slice if it needs one."""

    def pmx(self, mother: list[int], father: list[int], first: int, stop: int) -> list[int]:
        """Keep `mother[first:stop]`; the rest is the father's, mapped through that slice."""

    def ox(self, mother: list[int], father: list[int], first: int, stop: int) -> list[int]:
        """Keep `mother[first:stop]`; the rest follows the father's order, from `stop` on."""

    def erx(self, mother: list[int], father: list[int], rng: int) -> list[int]:
        """Follow the parents' adjacencies, each parent read as a ring."""
