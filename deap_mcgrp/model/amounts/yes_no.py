"""The words for yes and no, in lower case."""


def _meanings(yes: str, no: str) -> dict[str, bool]:
    return dict.fromkeys(yes.split(), True) | dict.fromkeys(no.split(), False)


PLAIN_WORDS = _meanings("yes true 1", "no false 0")
# A table may also hold a tick, or TRUE and FALSE as spreadsheets write them in common languages.
TABLE_WORDS = PLAIN_WORDS | _meanings(
    "y t x on ja wahr oui vrai si sí verdadero vero", "n f off nein falsch non faux falso"
)
