from inroad._core.io.draft import Draft

class LpParser(Draft):
    def __init__(self, text: bytearray, encoding: str, spaced: bool) -> None: ...
