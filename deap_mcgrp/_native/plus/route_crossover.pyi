class RouteCrossover:
    def __init__(self, size: int) -> None: ...
    def cross(
        self,
        mother: list[int],
        mother_marks: bytes,
        father: list[int],
        father_marks: bytes,
        most: int,
        rng: int,
    ) -> tuple[list[int], bytes]:
        """The mother, with up to `most` routes replaced by the father's that overlap them.

        Tasks that are left without a route come last, marked as loose.
        """
