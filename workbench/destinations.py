"""Where dug coal can go, and in which period it then counts."""

from enum import IntEnum


class Destination(IntEnum):
    """The values index arrays. The project file stores names of its own for them."""

    DIRECT = 0  # straight into the delivery of the period that digs it
    STOCKPILE = 1
    REJECT = 2
    PILE = 3  # one of the lasting piles
    RECLAIMED = 4  # off such a pile and into a delivery; no flow from a block goes there


class Treatment(IntEnum):
    """Whether a block that is sold may pass the wash plant."""

    EITHER = 0
    BYPASS = 1
    WASH = 2


# A stream is the coal that a rule or a report adds up for one period. It is given as pairs of a
# destination and a delay: coal that was sent there so many periods before is part of the stream.
Stream = tuple[tuple[Destination, int], ...]

# What the customer gets in a period. Only this line says that stock ships in the next period,
# apart from the verifier, which states every rule anew, and the annealing's estimate of a blend.
DELIVERY: Stream = ((Destination.DIRECT, 0), (Destination.STOCKPILE, 1), (Destination.RECLAIMED, 0))

# The destinations from which dug coal is surely sold, in a period that is known.
SOLD = (Destination.DIRECT, Destination.STOCKPILE)

FROM_STOCK: Stream = tuple((destination, delay) for destination, delay in DELIVERY if delay)
LOADED: Stream = tuple((destination, 0) for destination in (*SOLD, Destination.PILE))


def sent_to(destination: Destination) -> Stream:
    """Return the stream of the coal that a period digs for one destination."""
    return ((destination, 0),)


def delays(stream: Stream) -> list[int]:
    """Return each destination's delay in a stream, in periods; -1 where it is no part of it."""
    return [dict(stream).get(destination, -1) for destination in Destination]
