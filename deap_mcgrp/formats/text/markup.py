"""Text in markup: tables for a paper in Markdown and LaTeX, and what XML can hold."""

import re
from collections.abc import Callable, Mapping, Sequence

_LATEX_WORDS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def render_markdown(
    columns: Sequence[str], rows: Sequence[Mapping[str, object]], title: str
) -> str:
    header, *body = _cells(columns, rows, _markdown_text)
    lines = [f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *body)]
    return "\n".join([_markdown_text(title), "", *lines, ""])


def render_latex(columns: Sequence[str], rows: Sequence[Mapping[str, object]], title: str) -> str:
    header, *body = (" & ".join(cells) + r" \\" for cells in _cells(columns, rows, _latex_text))
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{_latex_text(title)}}}",
            rf"\begin{{tabular}}{{{'r' * len(columns)}}}",
            header,
            r"\hline",
            *body,
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def _cells(
    columns: Sequence[str], rows: Sequence[Mapping[str, object]], escape: Callable[[str], str]
) -> list[list[str]]:
    values = [columns, *([row.get(column) for column in columns] for row in rows)]
    return [["" if value is None else escape(str(value)) for value in line] for line in values]


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\|<*`\[]", r"\\\g<0>", text)


def _latex_text(text: str) -> str:
    return re.sub(r"[\\~^&%$#_{}]", lambda sign: _LATEX_WORDS.get(sign[0], "\\" + sign[0]), text)
