"""Patterns that turn a sentence into a claim, and the figures in it."""

import re

from pytest import approx

LITTLE = 0.01
PARTS = {
    "N": r"(−?[\d.]+(?:e−?\d+)?)",
    "SUM": r"([\d.,]+\sc?€)",
    "P": r"(p\d+)",
    "WHO": r"(p\d+(?:(?:, | and )(?:p\d+|\d+ more))*)",
    "LINKS": r"(p\d+–p\d+(?: \(\d\))?(?:(?:, | and )(?:p\d+–p\d+(?: \(\d\))?|\d+ more))*)",
    "VERB": "(buy|sell)",
    "SOURCE": r"the (bid of|ask of|price at which) (p\d+)( breaks even| would as soon trade another amount)?",
}
CLAIMS = []


def claim(pattern):
    def register(check):
        CLAIMS.append((re.compile(re.sub(r"<(\w+)>", lambda m: PARTS[m[1]], pattern) + r"\."), check))
        return check

    return register


def number(text):
    return float(text.replace("−", "-"))


def about(text):
    """Sentences give four digits, or two decimals for money."""
    return approx(number(text), rel=1e-3, abs=6e-3 if re.search(r"\.\d\d$", text) else 1e-4)


def about_sum(text):
    """In c€. A sum in euros is given to the cent, and from 100 on to the euro."""
    figure, unit = text.replace(",", "").split()
    if unit == "c€":
        return about(figure)
    return approx(100 * number(figure), abs=0.51 if "." in figure else 50.1)


def sign_of(verb):
    return 1 if verb in ("buy", "bought", "reach", "supply") else -1
