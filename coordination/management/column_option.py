"""How a command is told what an unclear column means."""

from argparse import ArgumentParser, ArgumentTypeError

from coordination.formats.sheets.meanings import IGNORE, MEANINGS


def add_column_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        type=column_answer,
        metavar="HEADER=CHOICE",
        help="what an unclear column means, such as Power=eirp_dbm or Extra=ignore",
    )


def column_answer(text: str) -> tuple[str, str]:
    header, _equals, choice = text.rpartition("=")
    if not header or choice not in (*MEANINGS, IGNORE):
        raise ArgumentTypeError(f"give HEADER=CHOICE, from: {', '.join((*MEANINGS, IGNORE))}")
    return header, choice
