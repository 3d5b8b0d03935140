from inroad._core.io.draft import Draft

class MpsParser(Draft):
    def __init__(self, text: bytearray, encoding: str, fixed: bool) -> None: ...
