"""The browser asks for each frame as it draws the last.

So a slow browser gets fewer frames and builds no queue, a hidden or closed one gets none, and the
page is only ever changed in answer to a message, on a server and in a notebook alike.
"""

from collections.abc import Callable

from bokeh import models
from bokeh.document import Document

# It asks as the screen is about to be refreshed, so that the server works while the browser paints.
_ASK = """
const [serial, is_more_to_come] = answer.tags
const ask = () => {
  answer.asked_at = performance.now()
  question.tags = [serial]
}
if (is_more_to_come) requestAnimationFrame(() => {
  const wait = (answer.asked_at ?? 0) + least_milliseconds - performance.now()
  wait > 0 ? setTimeout(ask, wait) : ask()
})
"""


class Polling:
    """It rests once `refresh` says that there is no more to come, until it is woken."""

    def __init__(self, refresh: Callable[[], bool], most_per_second: float) -> None:
        self._refresh, self._serial, self._is_resting = refresh, 0, False
        question = models.Spacer(name="question", visible=False)
        self._answer = models.Spacer(name="answer", visible=False, tags=[0, True])
        arguments = {"question": question, "answer": self._answer}
        self._ask = models.CustomJS(
            args=arguments | {"least_milliseconds": 1000 / most_per_second}, code=_ASK
        )
        self._answer.js_on_change("tags", self._ask)
        question.on_change("tags", self._on_question)
        self.root = models.Row(question, self._answer, visible=False)

    def begin_with(self, document: Document) -> None:
        document.js_on_event("document_ready", self._ask)

    def wake(self) -> None:
        if self._is_resting:
            self._reply(is_more_to_come=True)

    def _on_question(self, attr: str, old: list[int], new: list[int]) -> None:
        if new == [self._serial]:  # A notebook delivers each one twice.
            self._reply(is_more_to_come=self._refresh())

    def _reply(self, *, is_more_to_come: bool) -> None:
        self._serial, self._is_resting = self._serial + 1, not is_more_to_come
        self._answer.tags = [self._serial, is_more_to_come]
