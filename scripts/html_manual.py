"""The manual's pages as HTML, for scripts/package. It knows as much Markdown as they use, and needs no package."""

import re
from html import escape

_STYLE = """body { font: 16px/1.5 sans-serif; color: #253746; background: #fff; max-width: 62em; margin: 1em auto;
padding: 0 1em } a { color: #2468ac } img { max-width: 100% } table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #c9ced6; padding: .3em .6em; text-align: left; vertical-align: top }
th, pre, code { background: #f1f4f7 } pre { padding: .6em; overflow-x: auto }"""
_SPAN = re.compile(
    r"\\(?P<escaped>[\\|*<\[`_])|`(?P<code>[^`]+)`|(?P<image>!?)\[(?P<text>[^][]*)\]\((?P<target>[^)\s]*)\)"
    r"|\*\*(?P<strong>.+?)\*\*|(?<![\w*])\*(?P<em>[^*\s][^*]*)\*",
    re.S,
)
_BLOCK = re.compile(
    r"^```\w*\n(?P<code>(?:.*\n)*?)```$|^(?P<level>#+) (?P<heading>.*)|(?P<table>(?:^\|.*\n)+)"
    r"|(?P<list>(?:^(?:-|\d+\.) .*\n(?:\n* +\S.*\n)*)+)|(?P<indented>(?:^    .*\n)+)"
    r"|(?P<paragraph>^.+\n(?:(?!```|- |1\. |\|).+\n)*)",
    re.M,
)


def to_html(markdown, contents):
    """A whole page. `contents` is the address of the first page."""
    title = markdown.partition("\n")[0].lstrip("# ")
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>\n'
        f'<style>{_STYLE}</style></head><body>\n<p><a href="{contents}">Aquifield manual</a></p>\n'
        f"{_blocks(markdown)}\n</body></html>\n"
    )


def _blocks(markdown):
    return "\n".join(map(_block, _BLOCK.finditer(markdown + "\n")))


def _block(found):
    if found["heading"]:
        tag, name = f"h{len(found['level'])}", re.sub(r"[^\w -]", "", found["heading"].lower()).replace(" ", "-")
        return f'<{tag} id="{name}">{_spans(found["heading"])}</{tag}>'
    if found["table"]:
        header, _, *rows = found["table"].splitlines()
        return "\n".join(["<table>", _row(header, "th"), *(_row(row, "td") for row in rows), "</table>"])
    if found["list"]:
        number = re.match(r"\d*", found["list"])[0]
        items = re.split(r"(?m)^(?:-|\d+\.) ", found["list"])[1:]
        body = "".join(f"<li>{_blocks(re.sub(r'(?m)^ {1,3}', '', item))}</li>\n" for item in items)
        return f'<ol start="{number}">{body}</ol>' if number else f"<ul>{body}</ul>"
    if found["paragraph"]:
        return f"<p>{_spans(found['paragraph'].strip())}</p>"
    return f"<pre>{escape(found['code'] or found['indented'] or '')}</pre>"


def _row(line, tag):
    cells = (cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1])
    return "<tr>" + "".join(f"<{tag}>{_spans(cell)}</{tag}>" for cell in cells) + "</tr>"


def _spans(text):
    parts, end = [], 0
    for found in _SPAN.finditer(text):
        parts += [escape(text[end : found.start()]), _span(found)]
        end = found.end()
    return "".join(parts) + escape(text[end:])


def _span(found):
    if found["escaped"]:
        return escape(found["escaped"])
    if found["code"]:
        return f"<code>{escape(found['code'])}</code>"
    if found["image"]:
        return f'<img src="{escape(found["target"])}" alt="{escape(found["text"])}">'
    if found["target"] is not None:
        target = re.sub(r"^([^:#]*)\.md(?=#|$)", r"\1.html", found["target"])
        return f'<a href="{escape(target)}">{_spans(found["text"])}</a>'
    return f"<{found.lastgroup}>{_spans(found[found.lastgroup])}</{found.lastgroup}>"
