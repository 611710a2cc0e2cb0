"""Reads a letter's template as plain text with {placeholders}, which an office can then reword.

Text in the template is wording. A `{{ variable }}` is a placeholder named after it, and so is a
`{% block name %}` around whatever needs logic. An office's text is only ever searched for those
names, and never reaches the template engine.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from django.template import Context, Engine, Node, Template, TemplateDoesNotExist
from django.template.base import TextNode, VariableNode
from django.template.loader_tags import BlockNode, ExtendsNode

PLACEHOLDER = re.compile(r"\{(\w+)\}")
# The name of logic that stands outside any block.
UNNAMED = "passage"

_FOR_STAFF = '{% extends "mail/staff.txt" %}'
_FRAME = {"subject", "letter", "greeting", "body", "closing"}
_GOES_WITHOUT_SAYING = {"case", "version", "terms", "clock", "event", "findings", "basis", "rule"}


class StandardWording:
    """The wording that Borderdesk ships: in `language` where it has that, or else in English."""

    def __init__(self, purpose: str, language: str = "en") -> None:
        engine = Engine.get_default()
        try:
            self._template = engine.get_template(f"mail/{purpose}.{language}.txt")
        except TemplateDoesNotExist:
            self._template = engine.get_template(f"mail/{purpose}.txt")
            # Mail to staff is worded from the catalogues, as pages are.
            language = language if _FOR_STAFF in self._template.source else "en"
        self.language = language
        self._blocks = _blocks_of(self._template)
        self._nodes: dict[str, Node] = {}
        self.subject = "".join(self._words_of("subject")).strip()
        self.body = tidy("".join(self._words_of("letter")))

    @property
    def placeholders(self) -> list[str]:
        return list(self._nodes)

    @property
    def essentials(self) -> list[str]:
        """The placeholders that fill whole lines: the lists, the findings, the signature."""
        return re.findall(rf"^{PLACEHOLDER.pattern}$", self.body, re.MULTILINE)

    def values(self, facts: Mapping[str, Any]) -> dict[str, str]:
        """What each placeholder stands for."""
        context = Context(dict(facts), autoescape=False)
        with (
            context.render_context.push_state(self._template),
            context.bind_template(self._template),
        ):
            rendered = {name: node.render(context) for name, node in self._nodes.items()}
        return {
            name: text if name.startswith(UNNAMED) else text.strip("\n")
            for name, text in rendered.items()
        }

    def _words_of(self, block: str) -> Iterator[str]:
        for node in self._blocks[block].nodelist:
            if isinstance(node, TextNode):
                yield node.s
            elif not isinstance(node, BlockNode):
                yield self._placeholder(node)
            elif node.name in _FRAME or _is_all_text(self._blocks[node.name]):
                yield from self._words_of(node.name)
            else:
                yield self._placeholder(self._blocks[node.name])

    def _placeholder(self, node: Node) -> str:
        name = _name_of(node)
        while (other := self._nodes.setdefault(name, node)) is not node and (
            name.startswith(UNNAMED) or _source(other) != _source(node)
        ):
            name += "_"
        return f"{{{name}}}"


def fill(wording: str, values: Mapping[str, str]) -> str:
    """In one pass, so that braces within a value stay as they are."""
    return PLACEHOLDER.sub(lambda found: values.get(found[1], ""), wording)


def tidy(text: str) -> str:
    """A passage that has nothing to say leaves no gap."""
    return re.sub(r"\n{3,}", "\n\n", text.replace("\r\n", "\n")).strip()


def _blocks_of(template: Template) -> dict[str, BlockNode]:
    """Its own, and those that it inherits."""
    blocks: dict[str, Any] = {}
    for parent in template.nodelist.get_nodes_by_type(ExtendsNode):
        name = parent.parent_name.var  # type: ignore[attr-defined]
        blocks = _blocks_of(template.engine.get_template(name))
    own: list[Any] = template.nodelist.get_nodes_by_type(BlockNode)
    return blocks | {block.name: block for block in own}


def _is_all_text(block: BlockNode) -> bool:
    return all(isinstance(node, TextNode) for node in block.nodelist)


def _name_of(node: Node) -> str:
    if isinstance(node, BlockNode):
        return node.name
    if not isinstance(node, VariableNode):
        return UNNAMED
    parts = re.findall(r"\w+", str(node.filter_expression.var))
    return "_".join(each for each in parts if each not in _GOES_WITHOUT_SAYING) or UNNAMED


def _source(node: Node) -> str:
    return node.token.contents if node.token else ""
