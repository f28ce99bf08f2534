"""A chip on bus 1 as the stock i2ctransfer sees it."""


class Refused(Exception):
    """The transfer failed."""


class Wire:
    def __init__(self, world, address, order):
        self.world, self.address, self.order = world, address, order

    def transfer(self, written=b"", length=0):
        messages = [f"w{len(written)}@{self.address}", *map(str, written)] if written else []
        messages += [f"r{length}@{self.address}"] if length else []
        result = self.world.run("i2ctransfer", "-y", "1", *messages)
        if result.returncode:
            raise Refused(result.stderr)
        return bytes(int(word, 0) for word in result.stdout.split())

    def read(self, register, length):
        return self.transfer([register], length)

    def write(self, register, *data):
        self.transfer([register, *data])

    def __getitem__(self, register):
        return int.from_bytes(self.read(register, 2), self.order)

    def __setitem__(self, register, word):
        self.write(register, *word.to_bytes(2, self.order))


def assert_forbidden(world, text):
    """Something was logged, and all of it holds the text."""
    __tracebackhide__ = True
    lines = world.take_forbidden()
    assert lines and all(text in line for line in lines), lines
