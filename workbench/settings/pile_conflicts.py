"""Piles in mine.toml that do not go with each other, or with the coal."""

from collections.abc import Collection, Iterator

from workbench.settings.mine import Conflict, Settings


def pile_conflicts(settings: Settings, qualities: Collection[str]) -> Iterator[Conflict]:
    """Yield the errors in the piles of valid settings, for coal that has these `qualities`."""
    known = list(dict.fromkeys([*qualities, *settings.assay.constants]))
    has_heat = any(settings.assay.kind_of(name) == "heat" for name in known)
    names = [pile.name.casefold() for pile in settings.pile]
    for index, pile in enumerate(settings.pile):
        key = "pile", index
        if names.index(names[index]) < index:
            yield (*key, "name"), "Two piles have this name.", "Rename one."
        for field, named in (("accepts", pile.accepts), ("opening_quality", pile.opening_quality)):
            for name in (of for of in named if of not in known):
                remedy = f"Its qualities are: {', '.join(known) or 'none'}."
                yield (*key, field, name), f"The coal has no quality '{name}'.", remedy
        if pile.heat_loss_percent and not has_heat:
            remedy = 'Remove this, or give that column kind = "heat" under [assay.quality].'
            yield (*key, "heat_loss_percent"), "The data has no calorific value to lose.", remedy
        needed = settings.needed_qualities(converting=False) if pile.opening_raw_t else ()
        for name in (of for of in needed if of not in pile.opening_quality):
            message = f"The {name} of the opening inventory of pile {pile.name} is missing."
            remedy = f"The contract needs it: give opening_quality = {{ {name} = … }}."
            yield (*key, "opening_quality", name), message, remedy
