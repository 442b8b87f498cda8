"""Asking for the email address that BLS wants of those who download its files."""

import sys

from countycast.core.errors import InputError
from countycast.project.refresh import email_address
from pipeline.terminal import say


def checked_contact(text: str) -> str:
    try:
        return email_address(text.strip())
    except ValueError as error:
        raise InputError(f"{error}.") from error


def ask_contact() -> str | None:
    """Empty if the user declines, and None if there is nobody to ask."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        return None
    say("BLS asks for an email address from those who download its job counts (QCEW). It is sent nowhere else.")
    while True:
        try:
            return checked_contact(input("Your email address, or Enter to do without QCEW: "))
        except InputError as error:
            say(str(error))
        except EOFError:
            return None
