"""What an empty tab shows."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from gui.widgets.boxes import column, panel, row
from gui.widgets.text import Text, button


class Welcome(QWidget):
    def __init__(
        self, title: str, text: str, *, try_example: Callable[[], object], open_file: Callable[[], object]
    ) -> None:
        super().__init__()
        self.example_button = button(
            "Try the example", try_example, "Use a fictional basin, whose values are generated.", primary=True
        )
        self.open_button = button("Open a file…", open_file, "Open records of your own.")
        buttons = row(self.example_button, self.open_button, None)
        card = panel(column(Text(title, "title"), Text(text, "headline"), buttons, spacing=14))
        card.setMaximumWidth(560)
        self.setLayout(column(None, row(None, (card, 20), None), None, None, margin=12))
