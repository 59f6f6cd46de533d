"""A title or closing card: captions on a plain ground."""

from studio.scene.film import Caption, Timing
from studio.scene.flat import NOWHERE, flat_recipe, flat_shot
from studio.scene.story.house_style import Card

_CENTRED = Caption(style="title", align="centre", x=0.5, timing=Timing())
"""A card's words do not fade, so that a film's first and last frames can stand as its poster."""

TITLE_CARD = flat_shot(
    kind="card",
    length_s=4,
    card=Card(),
    captions=(
        _CENTRED.but(heading="{title}", text="{date}\n{place}", y=0.46, size=1.15),
        _CENTRED.but(text="{organisation}", y=0.88, size=0.9),
    ),
)
CLOSING_CARD = flat_shot(
    kind="card",
    length_s=5,
    card=Card(role="closing", has_credits=True),
    captions=(_CENTRED.but(heading="{signature}", text="{contact}", y=0.41, style="caption", size=1.35),),
)
CARD_BETWEEN = TITLE_CARD.but(card=Card(has_logo=False), captions=(_CENTRED.but(heading="Your heading", y=0.48),))

RECIPE = flat_recipe(
    shot=TITLE_CARD,
    title="Card",
    about="A title or closing card",
    picture="A card with the film’s words.",
    subjects=NOWHERE,
)
