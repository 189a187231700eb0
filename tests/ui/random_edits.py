"""Random edits through the window's own commands."""

from ceap_gui.model import edits
from ceap_gui.model.kinds import KINDS
from ceap_gui.model.scenario import Note
from ceap_gui.model.selection import Selection, all_items
from ceap_gui.ui.shell import link_form, side_panel
from tests.reference import random_offer

COMMANDS = [
    "add",
    "link",
    "switch",
    "delete",
    "cut",
    "copy",
    "paste",
    "duplicate",
    "align-row",
    "align-column",
]
COMMANDS += ["nudge-Left", "fine-Up", *(f"add-{key}" for key in KINDS)]


def random_edit(window, rng, most=40):
    document = window.document
    items = all_items(document.scenario)
    crowded = len(document.scenario.prosumers) > most
    document.select(
        Selection.of(rng.sample(items, min(len(items), 20 if crowded else rng.choice([1, 1, 2, 4]))))
    )
    scenario, selection, roll = document.scenario, document.selection, rng.random()
    if crowded or roll < 0.65:
        window.commands["delete" if crowded else rng.choice(COMMANDS)].trigger()
    elif roll < 0.8:
        document.edit(
            "Offer", edits.set_offers(scenario, {id: random_offer(rng) for id in sorted(selection.prosumers)})
        )
    elif roll < 0.9:
        link_form.set_capacity(
            document, selection.links, rng.choice(["", "0", "2,5", repr(rng.random() * 9)])
        )
    elif roll < 0.97 and selection.prosumers:
        side_panel.rename(document, min(selection.prosumers), rng.choice(["Café", "<b>", "=1+1", "", "家"]))
    else:
        document.edit("Note", edits.add(scenario, Note("A note", (rng.uniform(-99, 99), 0.0))))
