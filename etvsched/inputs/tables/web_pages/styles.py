"""The CSS cascade, for the few properties that decide whether text is shown."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

# From the HTML Standard's section on rendering. `comment` holds LibreOffice's note on a cell.
_BROWSER_SHEET = """
[hidden], head, script, style, template, noscript, noembed, noframes, title, desc, datalist, rp,
iframe, canvas, audio, video, dialog:not([open]), details:not([open]) > :not(summary), comment
{ display: none }
"""
_BROWSER, _STYLE_SHEET, _INLINE = range(3)  # the origins of a declaration, the weakest important
_SCREEN_WIDTH = 1280  # pixels, for media queries
_WIDTH_QUERY = re.compile(r"\(\s*(min|max)-width\s*:\s*([\d.]+)(px|r?em)\s*\)")
# Declarations that leave text in its place, but too small or too faint to see
_ILLEGIBLE = re.compile(r"(font-size|opacity):[0.]+[a-z%]*|clip:rect\(([01](px)?[, ]*){4}\)")


class Style(NamedTuple):
    """What is declared for an element itself. An empty value was not declared."""

    display: str = ""
    visibility: str = ""
    illegible: str = ""


_NO_STYLE = Style()


def cascade(page: LexborHTMLParser) -> dict[int, Style]:
    """The style of each element that has one, by its `mem_id`. Linked sheets are not fetched."""
    declared: list[tuple[tuple, list[LexborNode], str, str]] = []
    sheets = [(_BROWSER, _BROWSER_SHEET)]
    sheets += [
        (_STYLE_SHEET, s.text()) for s in page.css("style") if _applies(s.attrs.get("media"))
    ]
    for origin, sheet in sheets:
        for rule in _style_rules(tinycss2.parse_stylesheet(sheet, True, True)):
            declarations = _declarations(tinycss2.serialize(rule.content))
            for selector in _split_at_commas(rule.prelude) if declarations else ():
                nodes, weight = _matches(page, selector), (origin, _specificity(selector))
                declared += [
                    ((important, *weight), nodes, *pair) for important, pair in declarations
                ]
    for node in page.css("[style]"):
        declarations = _declarations(node.attrs.get("style") or "")
        declared += [((important, _INLINE), [node], *pair) for important, pair in declarations]

    styles: dict[int, Style] = {}
    for _, nodes, name, value in sorted(declared, key=lambda each: each[0]):  # ties keep order
        for node in nodes:
            styles[node.mem_id] = styles.get(node.mem_id, _NO_STYLE)._replace(**{name: value})
    return styles


def _style_rules(rules: Iterable[Any]) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.content:
            kind, query = rule.lower_at_keyword, tinycss2.serialize(rule.prelude).strip()
            supported = kind == "supports" and not query.startswith("not")
            if kind == "layer" or supported or (kind == "media" and _applies(query)):
                yield from _style_rules(tinycss2.parse_rule_list(rule.content, True, True))


def _applies(media: str | None) -> bool:
    """Whether a list of media queries holds on a desktop screen."""

    def holds(term: str) -> bool:
        if width := _WIDTH_QUERY.fullmatch(term):
            pixels = float(width[2]) * (1 if width[3] == "px" else 16)
            return pixels <= _SCREEN_WIDTH if width[1] == "min" else pixels >= _SCREEN_WIDTH
        return term in ("", "all", "screen")

    for query in (media or "").lower().split(","):
        query = " ".join(query.split()).removeprefix("only ")
        if all(map(holds, query.removeprefix("not ").split(" and "))) != query.startswith("not "):
            return True
    return False


@lru_cache(maxsize=4096)
def _declarations(block: str) -> list[tuple[bool, tuple[str, str]]]:
    """Those that matter here: whether each is !important, its field of `Style`, and its value."""
    found = []
    for item in tinycss2.parse_blocks_contents(block, True, True):
        if item.type == "declaration":
            name, value = item.lower_name, tinycss2.serialize(item.value).strip().lower()
            if name in ("display", "visibility") and value:
                found.append((item.important, (name, value)))
            elif _ILLEGIBLE.fullmatch(f"{name}:{value}"):
                found.append((item.important, ("illegible", name)))
    return found


def _split_at_commas(tokens: Iterable[Any]) -> list[list[Any]]:
    parts: list[list[Any]] = [[]]
    for token in tokens:
        if token == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _matches(page: LexborHTMLParser, selector: Sequence[Any]) -> list[LexborNode]:
    try:
        return page.css(tinycss2.serialize(selector).strip())
    except SelectolaxError:  # such as a pseudo-element, which is no node
        return []


def _specificity(selector: Sequence[Any]) -> int:
    """The counts of ids, classes and types (Selectors Level 4), as three digits to base 1000."""
    total = 0
    for before, token in zip([None, *selector], selector, strict=False):
        if token.type == "hash":
            total += 1000**2
        elif token.type == "function" and token.lower_name in ("is", "not", "has", "where"):
            strongest = max(map(_specificity, _split_at_commas(token.arguments)))
            total += 0 if token.lower_name == "where" else strongest
        elif token.type == "[] block" or before in (".", ":"):
            total += 1000
        elif token.type == "ident":
            total += 1
    return total
