"""The pictures of answers, as matplotlib figures. None needs pyplot or a display."""
