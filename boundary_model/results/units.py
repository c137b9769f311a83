"""Money and energy, in the units that read best."""

_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$"}


def currency_sign(currency: str) -> str:
    """What goes before an amount: the currency's symbol, or else its code and a space."""
    return _SYMBOLS.get(currency.upper(), f"{currency} ")


def money(amount: float, currency: str) -> str:
    """£1,234m, £56.7m or £42,080."""
    size = abs(amount)
    figure = f"{size / 1e6:,.0f}m" if size >= 1e8 else f"{size / 1e6:.1f}m" if size >= 1e6 else f"{size:,.0f}"
    return f"{'-' if amount <= -0.5 else ''}{currency_sign(currency)}{figure}"


def price_unit(currency: str) -> str:
    """£/MWh, for the title of an axis."""
    return f"{currency_sign(currency).strip()}/MWh"


def price(amount: float, currency: str) -> str:
    """£54.20/MWh."""
    return f"{'-' if amount <= -0.005 else ''}{currency_sign(currency)}{abs(amount):,.2f}/MWh"


def energy(amount_mwh: float) -> str:
    """5.24 TWh, 310 GWh or 320 MWh."""
    size = abs(amount_mwh)
    if size >= 1e6:
        return f"{amount_mwh / 1e6:,.2f} TWh"
    return f"{amount_mwh / 1e3:,.0f} GWh" if size >= 1e4 else f"{amount_mwh:,.0f} MWh"


def limit_label(boundary: str, direction: str) -> str:
    """A boundary in one direction, as people read it: B6, or B6 (reverse)."""
    return boundary if direction == "defined" else f"{boundary} (reverse)"
