"""A film's house style, logo and closing card, apart from the film, so that another film can take them."""

from studio.errors import InputError
from studio.record import Record
from studio.scene import edits
from studio.scene.director import SHOTS
from studio.scene.film import MOST_SHOTS, Film, Logo, Shot
from studio.scene.shots.card import TITLE_CARD
from studio.scene.story.house_style import HouseStyle
from studio.scene.suiting import is_stock


class Branding(Record):
    house: HouseStyle = HouseStyle()
    logo: Logo | None = None
    closing_card: Shot | None = None


def logo_of(png_base64: str, old: Logo | None) -> Logo:
    """A logo in the place of an old one, or else in the top right corner of the type's margins."""
    return old.but(png_base64=png_base64) if old else Logo(png_base64=png_base64, x=1, y=0.07, keeps_margins=True)


def closing_place(film: Film) -> int | None:
    """The index of the film's closing card, if it has one."""
    places = (index for index, shot in enumerate(film.shots) if shot.card and shot.card.role == "closing")
    return max(places, default=None)


def with_title_card(film: Film) -> Film:
    """The film after a title card. Its first shot loses the director's caption, which says the same, unless edited."""
    captions = tuple(caption for caption in film.shots[0].captions if not is_stock(caption, SHOTS["approach"]))
    return edits.insert_shot(edits.with_shot(film, 0, transition="dissolve", captions=captions), 0, TITLE_CARD)


def branding_of(film: Film) -> Branding:
    place = closing_place(film)
    return Branding(
        house=film.look.house, logo=film.look.logo, closing_card=None if place is None else film.shots[place]
    )


def with_branding(film: Film, branding: Branding) -> Film:
    """The film in a house style. Its own logo and closing card stay only if that style has none."""
    film = edits.with_look(film, house=branding.house, logo=branding.logo or film.look.logo)
    if branding.closing_card is None:
        return film
    if (place := closing_place(film)) is not None:
        return edits.with_shot(film, place, **dict(branding.closing_card))
    if len(film.shots) >= MOST_SHOTS:
        raise InputError(f"A film can hold {MOST_SHOTS} shots, so the closing card has no room", "Delete a shot")
    return edits.insert_shot(film, len(film.shots), branding.closing_card)


def required_branding(model: Film) -> Branding:
    if (branding := branding_of(model)) == Branding():
        raise InputError(
            "That project has no house style", "Give one that has a font, colours, a logo or a closing card"
        )
    return branding


def styled_like(film: Film, model: Film) -> Film:
    """The film with the font, colours, logo and closing card of another, and nothing else of it."""
    return with_branding(film, required_branding(model))
