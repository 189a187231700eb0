"""When an island's best allocation so far is worth sending ahead."""

import math
from collections.abc import Callable

from ceap_gui.markets.monitor import Deadline

_EVERY_SECONDS = 0.2

News = tuple[int, bool]
"""A welfare, and whether it is proved."""


class Interim:
    """Under a time limit, the process may be ended at any moment. Without one, only the window looks."""

    def __init__(
        self, deadline: Deadline, is_large: bool, news: Callable[[], News | None], send: Callable[[], None]
    ) -> None:
        self._deadline, self._is_large, self._news, self._send = deadline, is_large, news, send
        self._sent: News | None = None
        self._sent_at = -math.inf

    def before_slow_step(self) -> None:
        if self._is_large and self._news() != self._sent:
            self._report()

    def if_limited(self) -> None:
        if self._deadline.limited:
            self._report()

    def now_and_then(self) -> None:
        if self._deadline.elapsed - self._sent_at > _EVERY_SECONDS:
            self.if_limited()

    def _report(self) -> None:
        if news := self._news():
            self._send()
            self._sent, self._sent_at = news, self._deadline.elapsed
