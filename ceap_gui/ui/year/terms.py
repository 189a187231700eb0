"""The study's period and the community's terms."""

from datetime import date, datetime, time
from functools import partial

from PySide6.QtWidgets import QWidget

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import parse_day
from ceap_gui.model.numbers import exact, parse_number
from ceap_gui.present.year.reading import SETTLEMENTS
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.shell.solver_settings import set_rules
from ceap_gui.ui.widgets.basic import decimal_mark, show_if
from ceap_gui.ui.widgets.date_fields import Moment, TimeField
from ceap_gui.ui.widgets.field import Field, form


class YearTerms(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.first = TimeField("First day", partial(self._set_day, "first_day"), document)
        self.last = TimeField("Last day", partial(self._set_day, "last_day"), document)
        self.price = Field("Community's price", self._set_price, document)
        self.fee = Field("Network fee", self._set_fee, document)
        self.settlement = choice(SETTLEMENTS)
        self.price.setToolTip(
            "What a member pays a neighbour when sharing.\nBy default, midway between buying and selling."
        )
        self.fee.setToolTip("Paid to the network's operator by whoever buys from another member.")
        self.settlement.setToolTip("How the auction's saving is divided among the members.")
        fields = form(self.first, self.last, self.price, self.fee, ("Auction settled", self.settlement))
        fields.setContentsMargins(0, 0, 0, 12)
        self.setLayout(fields)
        self.settlement.activated.connect(
            lambda: set_rules(document, "Change Settlement", settlement=self.settlement.currentData())
        )
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario, variant = self._document.scenario, self._document.variant
        rules, unit = scenario.rules, scenario.units.price
        show_if(self, not self._document.selection.size)
        self.first.show_value(variant, rules.first_day, placeholder="where the data starts")
        self.last.show_value(variant, rules.last_day, placeholder="where the data ends")
        price = "" if rules.community_price is None else exact(rules.community_price)
        self.price.show_value(variant, price, unit, "midway")
        self.fee.show_value(variant, exact(rules.network_fee), unit)
        self.settlement.setCurrentIndex(self.settlement.findData(rules.settlement))

    def _set_day(self, key: str, moment: Moment | None) -> None:
        if isinstance(moment, time):
            raise ScenarioError("Type a date, like 2026-06-01.")
        day = moment.date() if isinstance(moment, datetime) else moment
        if day:
            self._check(key, day)
        set_rules(self._document, "Change Period", **{key: str(day or "")})
        self._refresh()

    def _check(self, key: str, day: date) -> None:
        scenario = self._document.scenario
        scenario.clock.day(day)  # refuses a day without data
        first = day if key == "first_day" else parse_day(scenario.rules.first_day)
        last = day if key == "last_day" else parse_day(scenario.rules.last_day)
        if first and last and first > last:
            raise ScenarioError(f"The period cannot end on {last}, before it starts on {first}.")

    def _set_price(self, text: str) -> None:
        price = parse_number(text, decimal_mark()) if text.strip() else None
        set_rules(self._document, "Change Community's Price", community_price=price)

    def _set_fee(self, text: str) -> None:
        fee = parse_number(text, decimal_mark()) if text.strip() else 0.0
        if fee < 0:
            raise ScenarioError("The network fee cannot be negative.")
        set_rules(self._document, "Change Network Fee", network_fee=fee)
        self._refresh()
